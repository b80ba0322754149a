#include "Examples.h"

#include "SentenceForest.h"

namespace anoa {
namespace {

constexpr size_t StepsToShow = 100;

Reading joinReading(const Completion& completion, llvm::ArrayRef<Symbol> prefix,
                    const DerivationSteps& tail, const DerivationSteps& sinceDecision) {
  Reading reading;
  for (Symbol symbol : llvm::concat<const Symbol>(completion.under, prefix))
    reading.steps.push_back({symbol});
  llvm::append_range(reading.steps, tail);
  reading.decision = reading.steps.size();
  llvm::append_range(reading.steps, sinceDecision);
  llvm::append_range(reading.steps, completion.steps);
  if (std::optional<uint32_t>& children = reading.steps[reading.decision].children)
    *children += tail.size();
  reading.focus = reading.enclosing(reading.decision, reading.decision);
  return reading;
}

/// Frames each reading so that it shows its focus and `tokens` leaves after the decision. Readings
/// with the same left context begin at the same place.
Example frameReadings(std::array<Reading, 2> readings, unsigned tokens, bool shareContext) {
  Example example{std::move(readings)};
  std::array<size_t, 2> firsts{};
  for (unsigned side : {0, 1}) {
    const Reading& reading = example.readings[side];
    size_t root = reading.steps.size() - 2;
    size_t last = reading.focus;
    for (size_t i = reading.decision, seen = 0; seen < tokens && i < reading.steps.size(); ++i)
      if (!reading.steps[i].children) {
        last = std::max(last, i);
        ++seen;
      }
    std::vector<size_t> starts = reading.subtreeStarts();
    example.roots[side] = std::min(root, reading.enclosing(starts[reading.focus], last));
    firsts[side] = starts[example.roots[side]];
  }
  if (shareContext)
    for (unsigned side : {0, 1})
      example.roots[side] =
          example.readings[side].enclosing(std::min(firsts[0], firsts[1]), example.roots[side]);
  return example;
}

/// Frames two trees of one input. They take the same steps from `merged` before their ends on.
Example frameMerge(std::array<Reading, 2> readings, size_t merged, bool showsOneMore) {
  Example example{std::move(readings)};
  size_t first = SIZE_MAX;
  for (const Reading& reading : example.readings) {
    std::vector<size_t> starts = reading.subtreeStarts();
    for (size_t i = reading.decision; i + merged < reading.steps.size(); ++i)
      first = std::min(first, starts[i]);
  }
  size_t fromEnd = SIZE_MAX;
  for (const Reading& reading : example.readings) {
    size_t last = reading.steps.size() - merged - !showsOneMore;
    fromEnd = std::min(fromEnd, reading.steps.size() - reading.enclosing(first, last));
  }
  for (unsigned side : {0, 1})
    example.roots[side] = example.readings[side].steps.size() - std::max<size_t>(fromEnd, 2);
  return example;
}

} // namespace

Examples::Examples(const SyntaxAnalysis& syntax, const Backlinks& links, ShortestTexts& texts,
                   size_t steps)
    : effort(steps), syntax(syntax), texts(texts), completer(syntax, links, texts) {}

std::optional<Completion> Examples::complete(const PartialStack& stack,
                                             const Continuation& continuation) {
  return completer.complete(stack, continuation, effort);
}

void Examples::chargeForShowing(const Reading& reading) {
  constexpr Length TokensPerStep = 8;
  Length tokens = 0;
  for (const DerivationStep& step : reading.steps)
    if (!step.children)
      tokens = plus(tokens, texts.of(step.symbol));
  effort.spend(StepsToShow + 4 * reading.steps.size() +
               std::min<Length>(tokens, ShortestTexts::MostSpelled) / TokensPerStep);
}

PartialStack Examples::within(const Completion& completion, const PartialStack& stack) const {
  PartialStack whole{syntax.automaton.initials, completion.under};
  llvm::append_range(whole.symbols, stack.symbols);
  return whole;
}

std::vector<LrStateId> Examples::statesHolding(StateId item) {
  effort.spend(syntax.automaton.states.size() / 8);
  std::vector<LrStateId> states;
  for (LrStateId id : syntax.automaton.states.ids())
    if (syntax.automaton.states[id].find(item))
      states.push_back(id);
  return states;
}

std::optional<Example> Examples::ofMerge(const PairRun& run, const DerivationSteps& tail,
                                         Budget& budget) {
  std::optional<Completion> rest = completer.complete(run.stacks[0], {.next = run.unread}, budget);
  if (!rest)
    return std::nullopt;
  return frameMerge({joinReading(*rest, run.prefix, tail, run.steps[0]),
                     joinReading(*rest, run.prefix, tail, run.steps[1])},
                    rest->steps.size(), false);
}

std::optional<Reading> Examples::ofFirstSide(const PairRun& run, const DerivationSteps& tail,
                                             Budget& budget) {
  std::optional<Completion> rest = completer.complete(run.stacks[0], {.next = run.unread}, budget);
  if (!rest)
    return std::nullopt;
  return joinReading(*rest, run.prefix, tail, run.steps[0]);
}

std::optional<Example> Examples::ofInput(const Reading& reading, const Contest& contest,
                                         const DerivationSteps& tail, Budget& budget) const {
  llvm::ArrayRef<DerivationStep> steps = reading.steps;
  std::optional<std::vector<TokenId>> rest = texts.spell(steps.drop_front(reading.decision));
  if (!rest)
    return std::nullopt;
  std::vector<Symbol> input;
  for (const DerivationStep& step : steps.take_front(reading.decision))
    input.push_back(step.symbol);
  llvm::append_range(input, *rest);

  std::array<Reading, 2> readings;
  for (auto [item, found] : llvm::zip_equal(contest.items, readings)) {
    SentenceForest::ForcedMove move{reading.decision, item, tail.empty() ? StateId() : item,
                                    tail.size()};
    for (const DerivationStep& step : tail)
      move.ends = syntax.net.states[move.ends].arcOn(step.symbol)->target;
    SentenceForest forest(syntax, reading.entry(), input, SentenceForest::Allowed::Unsettled,
                          budget, move);
    found.steps = forest.hasTree() ? forest.anyTree() : DerivationSteps();
    if (found.steps.empty())
      return std::nullopt;
    found.decision = reading.decision;
    found.focus = found.enclosing(found.decision, found.decision);
  }
  auto sinceDecision = [](const Reading& each) {
    return llvm::reverse(llvm::ArrayRef(each.steps).drop_front(each.decision));
  };
  size_t merged = 0;
  for (auto [one, other] : llvm::zip(sinceDecision(readings[0]), sinceDecision(readings[1]))) {
    if (one.symbol != other.symbol || one.children != other.children)
      break;
    ++merged;
  }
  // Equal steps may still join trees of different rules.
  return frameMerge(std::move(readings), merged, true);
}

std::optional<Example> Examples::ofShared(const PairRun& run, const DerivationSteps& tail,
                                          unsigned tokens) {
  std::optional<Completion> one = complete(run.stacks[0], {});
  std::optional<Completion> other = one ? complete(within(*one, run.stacks[1]), {}) : std::nullopt;
  if (!other)
    return std::nullopt;
  other->under = one->under;
  return frameReadings({joinReading(*one, run.prefix, tail, run.steps[0]),
                        joinReading(*other, run.prefix, tail, run.steps[1])},
                       tokens, true);
}

std::optional<Example> Examples::ofEachSide(const Contest& contest, const DerivationSteps& tail) {
  std::array<Reading, 2> readings;
  for (unsigned side : {0, 1}) {
    Continuation continuation{contest.items[side], nullptr, true, contest.token};
    if (!continuation.item)
      for (const LrItem& item : llvm::reverse(syntax.automaton.states[contest.state].items))
        if (const Arc* arc = syntax.net.states[item.state].arcOn(contest.token))
          continuation = {item.state, arc};
    std::optional<Completion> completion = complete({{contest.state}, {}}, continuation);
    if (!completion)
      return std::nullopt;
    readings[side] = joinReading(*completion, {}, tail, {});
  }
  return frameReadings(std::move(readings), 1, false);
}

std::optional<Example> Examples::ofChoices(StateId item, const std::vector<Symbol>& symbols,
                                           const std::array<Continuation, 2>& choices,
                                           unsigned tokens) {
  if (effort.isSpent())
    return std::nullopt;
  PartialStack stack{statesHolding(item), symbols};
  std::array completions{complete(stack, choices[0]), complete(stack, choices[1])};
  if (!completions[0] || !completions[1])
    return std::nullopt;
  bool shareContext = false;
  for (unsigned side : {1, 0})
    if (auto same = complete(within(*completions[side], stack), choices[1 - side])) {
      same->under = completions[side]->under;
      completions[1 - side] = std::move(same);
      shareContext = true;
      break;
    }
  std::array<Reading, 2> readings;
  for (unsigned side : {0, 1}) {
    readings[side] = joinReading(*completions[side], symbols, {}, {});
    readings[side].focus = readings[side].decision + completions[side]->focus;
    chargeForShowing(readings[side]);
  }
  return frameReadings(std::move(readings), tokens, shareContext);
}

std::optional<Reading> Examples::ofCall(Call call, TokenId next) {
  if (effort.isSpent())
    return std::nullopt;
  const Arc* arc = syntax.net.states[call.from].arcOn(call.callee);
  std::optional<Completion> completion =
      complete({statesHolding(call.from), {}}, {call.from, arc, false, next});
  if (!completion)
    return std::nullopt;
  Reading reading = joinReading(*completion, {}, {}, {});
  chargeForShowing(reading);
  return reading;
}

} // namespace anoa
