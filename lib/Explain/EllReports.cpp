// Why recursive descent cannot parse a grammar, and rules that derive themselves.
#include "Lookahead.h"
#include "Places.h"
#include "Remedies.h"
#include "Reports.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

constexpr size_t MostCallsShown = 8;

const Arc& arcOf(const Net& net, Call call) { return *net.states[call.from].arcOn(call.callee); }

std::string describeCycle(const Wording& wording, const CallCycle& cycle, llvm::StringRef arrow) {
  std::vector<std::string> names{wording.name(cycle.back().callee)};
  for (const Call& call : llvm::ArrayRef(cycle).drop_back().take_front(MostCallsShown))
    names.push_back(wording.name(call.callee));
  if (cycle.size() > MostCallsShown + 1)
    names.emplace_back("…");
  names.push_back(names.front());
  return llvm::join(names, arrow);
}

/// `relation` has a place for the caller and one for the callee.
void noteCalls(const Investigation& investigation, const Wording& wording, const CallCycle& cycle,
               const char* relation, Diagnostic& message) {
  const Net& net = investigation.syntax.net;
  for (const Call& call : llvm::ArrayRef(cycle).take_front(MostCallsShown)) {
    std::string text =
        fmt::format(fmt::runtime(relation), wording.name(net.states[call.from].machine),
                    wording.name(call.callee));
    if (!investigation.links.arcsInto[call.from].empty())
      text += ", since what stands before it may be empty";
    message.notes.push_back({placeOf(investigation.grammar, arcOf(net, call)), std::move(text)});
  }
}

class EllReportWriter {
public:
  EllReportWriter(Investigation& investigation, const Wording& wording,
                  llvm::ArrayRef<EllConflict> conflicts)
      : investigation(investigation), grammar(investigation.grammar), syntax(investigation.syntax),
        wording(wording), conflicts(conflicts), lead(conflicts.front()),
        state(syntax.net.states[lead.state]), arc(*state.arcOn(lead.first)) {}

  Explanation write() {
    TokenSet tokens = lead.tokens;
    for (const EllConflict& conflict : conflicts)
      tokens |= conflict.tokens;
    report.kind = ConflictReport::Kind::Guide;
    report.token = lead.tokens.empty() ? EndToken : lead.tokens.front();
    report.tokens = tokenVector(tokens);
    report.count = conflicts.size();
    message.span = placeOf(grammar, arc);
    report.locations = {message.span};
    if (lead.kind == EllConflict::Kind::LeftRecursion)
      explainLeftRecursion();
    else if (lead.kind == EllConflict::Kind::Loop)
      explainLoop();
    else
      explainOverlap();

    Span last = message.notes.back().span;
    if (std::optional<Remedy> remedy = findRemedy(investigation, wording, conflicts))
      std::move(*remedy).addTo(message, last);
    else if (syntax.conflictsAreExpected && syntax.circularDerivations.empty())
      message.notes.push_back(
          {last, "a shift-reduce parser has no trouble with this: leave out --parser=ell"});
    return {std::move(report), std::move(message)};
  }

private:
  void explainLeftRecursion() {
    report.kind = ConflictReport::Kind::LeftRecursion;
    message.message =
        fmt::format("left recursion: recursive descent would call {} without reading a token",
                    describeCycle(wording, lead.cycle, " → "));
    noteCalls(investigation, wording, lead.cycle, "{} can begin with {}", message);
    for (const Call& call : llvm::drop_begin(lead.cycle))
      report.locations.push_back(placeOf(grammar, arcOf(syntax.net, call)));
    if (std::optional<Reading> reading = investigation.examples.ofCall(lead.cycle.front(), {})) {
      report.sentence = investigation.texts.spell(reading->steps).value_or(report.sentence);
      report.entry = reading->entry();
      message.notes.push_back(
          {message.notes.back().span,
           "it would never get past • in the input:  " + wording.input(*reading)});
      if (blameOtherAmbiguity(investigation, *reading, report))
        message.notes.back().message += "\n    That input also has two trees.";
    }
  }

  void explainLoop() {
    StateId loop = findLoopState(syntax.net, syntax.guides, lead.first.rule());
    std::string callee = wording.name(lead.first);
    message.message = fmt::format("guide-set conflict on {}: recursive descent cannot tell whether "
                                  "this {} goes on or has ended",
                                  listTokens(grammar, report.tokens), callee);
    Call recursion{syntax.net.machines[lead.first.rule()].initial, lead.first.rule()};
    addOtherPlace(placeOf(grammar, arcOf(syntax.net, recursion)),
                  fmt::format("{} begins with itself here, so {} may continue it", callee,
                              wording.name(report.token)));
    addEvidence(
        {lead.first},
        {{{loop, nullptr, false, report.token}, {arc.target, nullptr, false, report.token}}},
        {fmt::format("if {} goes on", callee), fmt::format("if {} has ended", callee)});
  }

  void explainOverlap() {
    std::string rule = wording.name(state.machine);
    std::string first = wording.name(lead.first);
    if (lead.second == lead.first) {
      message.message =
          fmt::format("recursive descent cannot copy how a conflict on {} after this {} is settled",
                      wording.name(report.token), first);
      message.notes.push_back(
          {message.span,
           fmt::format("the conflict is between two places that both use {}", first)});
      return;
    }
    const Arc* other = lead.second ? state.arcOn(*lead.second) : nullptr;
    std::string second = other ? wording.name(other->symbol) : "the end of " + rule;
    message.message = fmt::format(
        "guide-set conflict on {}: in {}, recursive descent cannot choose between {} and {}",
        listTokens(grammar, tokenVector(lead.tokens)), rule, first, second);
    TokenSet otherGuide =
        other ? syntax.guides.guide(syntax.net, *other) : syntax.guides.follow[state.machine];
    std::string sets =
        fmt::format("their guide sets overlap\n    {} is chosen on {}\n    {} is chosen on {}\n",
                    first, listTokens(grammar, tokenVector(syntax.guides.guide(syntax.net, arc))),
                    second, listTokens(grammar, tokenVector(otherGuide)));
    std::vector<std::string> pairs;
    for (const EllConflict& conflict : conflicts.drop_front())
      pairs.push_back(fmt::format("{} with {}", wording.name(conflict.first),
                                  conflict.second ? wording.name(*conflict.second) : "the end"));
    if (!pairs.empty())
      sets += fmt::format("    At the same place, so do those of {}.", listWords(pairs));
    Span place = other ? placeOf(grammar, *other) : state.exits.front().span;
    addOtherPlace(place, other ? "the other choice is here" : rule + " may end instead");
    message.notes.push_back({place, std::move(sets)});
    addEvidence(
        {}, {{{lead.state, &arc, false, report.token}, {lead.state, other, !other, report.token}}},
        {"if it chooses " + first, other ? "if it chooses " + second : "if it ends " + rule});
  }

  void addOtherPlace(Span span, std::string text) {
    report.locations.push_back(span);
    message.notes.push_back({span, std::move(text)});
  }

  /// The most lookahead that any of the conflicts needs.
  Separation separateAll() {
    Separation worst{Separation::Outcome::Separated, 0};
    Budget budget(investigation.proofs.left() / 16);
    for (const EllConflict& conflict : conflicts) {
      Separation found = separate(syntax, investigation.links, conflict, budget);
      worst.outcome = found.outcome;
      worst.tokens =
          worst.tokens && found.tokens ? std::max(worst.tokens, found.tokens) : std::nullopt;
      if (found.outcome != Separation::Outcome::Separated)
        break;
    }
    investigation.proofs.spend(budget.spent());
    investigation.reportProgress();
    return worst;
  }

  void addEvidence(const std::vector<Symbol>& read, const std::array<Continuation, 2>& choices,
                   const std::array<std::string, 2>& headings) {
    Separation found = separateAll();
    bool isSeparated = found.outcome == Separation::Outcome::Separated && found.tokens != 1U;
    std::optional<Example> example = investigation.examples.ofChoices(
        lead.state, read, choices, isSeparated ? found.tokens.value_or(1) : 1);
    if (!example)
      return;
    auto sentence = investigation.texts.spell(example->readings[0].steps);
    report.sentence = sentence.value_or(report.sentence);
    report.entry = example->readings[0].entry();
    report.trees = exampleTrees(wording, *example, headings);
    auto leftContext = [&](const Reading& reading) {
      return llvm::map_range(llvm::ArrayRef(reading.steps).take_front(reading.decision),
                             [](const DerivationStep& step) { return step.symbol; });
    };
    bool isAmbiguous =
        sentence && sentence == investigation.texts.spell(example->readings[1].steps) &&
        llvm::equal(leftContext(example->readings[0]), leftContext(example->readings[1]));
    std::string verdict = "the token after • does not tell these apart";
    if (isAmbiguous) {
      report.cause = ConflictReport::Cause::Ambiguity;
      verdict = "this input has two trees, which part at •";
    } else if (isSeparated) {
      report.cause = ConflictReport::Cause::Lookahead;
      verdict = describeLookahead(found.tokens);
    }
    for (unsigned side : {0, 1})
      if (report.cause == ConflictReport::Cause::Unknown &&
          blameOtherAmbiguity(investigation, example->readings[side], report))
        verdict += fmt::format(", and {} input has two trees", nameOfSide(side));
    message.notes.push_back({message.notes.back().span,
                             verdict + "\n" + wording.show(*example, headings, isAmbiguous)});
  }

  Investigation& investigation;
  const Grammar& grammar;
  const SyntaxAnalysis& syntax;
  const Wording& wording;
  llvm::ArrayRef<EllConflict> conflicts;
  const EllConflict& lead;
  const NetState& state;
  const Arc& arc;
  ConflictReport report;
  Message message;
};

} // namespace

Explanation explainEllConflicts(Investigation& investigation, const Wording& wording,
                                llvm::ArrayRef<EllConflict> conflicts) {
  return EllReportWriter(investigation, wording, conflicts).write();
}

Diagnostic explainCircularDerivation(Investigation& investigation, const Wording& wording,
                                     const CallCycle& cycle) {
  Diagnostic message{Severity::error, investigation.grammar.rules[cycle.back().callee].span,
                     fmt::format("circular derivation: {} derives itself, by {}",
                                 wording.name(cycle.back().callee),
                                 describeCycle(wording, cycle, " ⇒ "))};
  noteCalls(investigation, wording, cycle, "{} can be just {}", message);
  if (std::optional<Reading> reading = investigation.examples.ofCall(cycle.front(), {}))
    message.notes.push_back(
        {message.notes.back().span,
         "so this input has infinitely many trees:  " + wording.input(*reading, false)});
  return message;
}

} // namespace anoa
