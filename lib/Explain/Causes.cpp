#include "Causes.h"

#include "Lookahead.h"
#include "OpenConflicts.h"
#include "anoa/Analysis/OpenChoices.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/SetVector.h"

#include <cassert>
#include <set>

namespace anoa {
namespace {

using Cause = ConflictReport::Cause;

/// The items whose rules a conflict could end.
llvm::SmallVector<StateId, 2> rivalItems(const LrAutomaton& automaton, const LrConflict& conflict) {
  const LrState& state = automaton.states[conflict.state];
  llvm::SmallVector<StateId, 2> items;
  if (conflict.kind != LrConflict::Kind::Convergence)
    for (unsigned choice : conflict.choices)
      items.push_back(state.reductions[choice].item);
  else
    for (const LrConvergence::Source& source : state.convergences[conflict.choices[0]].sources)
      if (source.lookahead.contains(conflict.token))
        items.push_back(source.item);
  return items;
}

/// Numbers the conflicts as weighConflicts counts them.
std::vector<Finding> listFindings(Investigation& investigation, bool includesOpen) {
  const SyntaxAnalysis& syntax = investigation.syntax;
  bool isBison = investigation.grammar.dialect == Grammar::Dialect::Bison;
  llvm::DenseMap<std::tuple<size_t, size_t, TokenId>, unsigned> units;
  std::vector<Finding> findings;
  for (auto [index, conflict] : llvm::enumerate(syntax.automaton.conflicts)) {
    if (conflict.isOpen && !includesOpen)
      continue;
    const LrState& state = syntax.automaton.states[conflict.state];
    auto items = rivalItems(syntax.automaton, conflict);
    bool shifts = conflict.kind == LrConflict::Kind::ShiftReduce;
    assert(items.size() + shifts >= 2 && "a conflict has two actions");
    for (size_t loser = shifts ? 0 : 1; loser < items.size(); ++loser) {
      Finding& finding = findings.emplace_back();
      finding.kind = conflict.kind;
      finding.contest = {
          conflict.state, conflict.token, {shifts ? StateId() : items[0], items[loser]}};
      auto [one, other] =
          isBison
              ? std::pair<size_t, size_t>(index, shifts ? 0 : loser)
              : std::pair<size_t, size_t>(2 * static_cast<size_t>(conflict.kind) + conflict.isOpen,
                                          syntax.net.states[items[loser]].machine.index());
      finding.unit = units.try_emplace({one, other, conflict.token}, units.size()).first->second;
      finding.isOpen = conflict.isOpen;
      finding.readsOn = needsLookahead(syntax.automaton, conflict);
      finding.isRanked = conflict.isOpen && conflict.kind != LrConflict::Kind::Convergence &&
                         isRankedByOperators(investigation.grammar, syntax, finding.contest);
      if (conflict.kind == LrConflict::Kind::Convergence) {
        const LrConvergence& convergence = state.convergences[conflict.choices[0]];
        finding.tail = {{convergence.symbol}};
        investigation.texts.append(convergence.target, {}, finding.tail);
        continue;
      }
      for (unsigned side = shifts ? 1 : 0; side < 2; ++side) {
        const LrReduction& reduction = state.reductions[conflict.choices[side * loser]];
        finding.exits[side] = &syntax.net.states[reduction.item].exits[reduction.exit];
      }
    }
  }
  assert(units.size() == (includesOpen ? syntax.totals : syntax.totalsLeft).all());
  return findings;
}

/// Finds the conflicts that only LALR's merging of states makes: those that IELR does not have.
/// A shift-reduce conflict is never one of them.
void blameMerging(const SyntaxAnalysis& syntax, std::vector<Finding>& findings) {
  // Under `%lookahead` the parser needs no split states, and they can be very many.
  constexpr size_t MostStepsIfOpen = 3000000;
  auto mayBeMerging = [](const Finding& finding) { return bool(finding.contest.items[0]); };
  LrOptions options = syntax.lrOptions;
  bool areAllOpen = options.splitsOnlyForPrecedence;
  if ((options.method != LrMethod::Lalr && !areAllOpen) || llvm::none_of(findings, mayBeMerging) ||
      (areAllOpen && 2 * syntax.automaton.steps > MostStepsIfOpen))
    return;
  options.method = LrMethod::Ielr;
  options.lookahead.reset();
  options.splitsOnlyForPrecedence = false;
  Budget budget(areAllOpen ? MostStepsIfOpen : SIZE_MAX);
  std::optional<LrAutomaton> split = buildLr(syntax.net, options, nullptr, &budget);
  if (!split)
    return;
  // By kernel and token, the rivals of each conflict that is left.
  using Rivals = llvm::SmallDenseSet<StateId, 2>;
  std::map<std::vector<StateId>, std::multimap<TokenId, Rivals>> remaining;
  for (const LrConflict& conflict : split->conflicts) {
    auto items = rivalItems(*split, conflict);
    if (items.size() > 1)
      remaining[split->states[conflict.state].kernel].emplace(conflict.token,
                                                              Rivals(items.begin(), items.end()));
  }
  for (Finding& finding : llvm::make_filter_range(findings, mayBeMerging)) {
    const Contest& contest = finding.contest;
    auto left = remaining[syntax.automaton.states[contest.state].kernel].equal_range(contest.token);
    if (std::none_of(left.first, left.second, [&](const auto& entry) {
          return entry.second.contains(contest.items[0]) && entry.second.contains(contest.items[1]);
        }))
      finding.cause = Cause::Merging;
  }
}

/// Tries each finding with a few steps, and those that stay unknown with more and more, so that a
/// hard one cannot starve the rest. `%lookahead` may leave thousands of findings between the same
/// two items, for other tokens and states. The more of those come before one, the later it begins.
class Prover {
public:
  explicit Prover(Investigation& investigation) : investigation(investigation) {}

  void prove(std::vector<Finding>& findings) {
    constexpr size_t FirstSteps = 500;
    std::vector<Unproved> unproved = listUnproved(findings);
    // No single search gets more, which bounds the memory.
    size_t most = investigation.proofs.left() / Growth;
    for (size_t steps = FirstSteps; !unproved.empty() && !investigation.proofs.isSpent();
         steps *= Growth)
      llvm::erase_if(unproved, [&](Unproved& entry) {
        size_t own = steps / entry.delay;
        return own >= FirstSteps && (settle(entry, std::min(own, most)) || own >= most);
      });
  }

  /// For those that are still unknown, or have no bound.
  void proveByBrackets(std::vector<Finding>& findings) {
    constexpr size_t MostSteps = 20000;
    const SyntaxAnalysis& syntax = investigation.syntax;
    std::vector<BracketPair> pairs =
        findBracketPairs(investigation.grammar, syntax.net, syntax.guides);
    Budget all(pairs.empty() ? 0 : investigation.options.steps / 8);
    std::vector<Finding*> wanting;
    for (Cause cause : {Cause::Lookahead, Cause::Unknown})
      for (Finding& finding : findings)
        if (finding.cause == cause && !finding.lookahead && !finding.isRanked &&
            !ambiguousUnits.contains(finding.unit))
          wanting.push_back(&finding);
    for (Finding* finding : wanting) {
      if (all.isSpent())
        return;
      Budget budget(std::min(MostSteps, all.left()));
      take(separateByBrackets(syntax, investigation.links, pairs, finding->contest, budget),
           *finding);
      all.spend(budget.spent());
    }
  }

private:
  static constexpr size_t Growth = 4;

  struct Unproved {
    Finding* finding;
    /// It gets so many times fewer steps.
    size_t delay = 1;
    bool maySeparate = true;
  };

  static std::vector<Unproved> listUnproved(std::vector<Finding>& findings) {
    std::vector<Unproved> unproved;
    llvm::DenseMap<std::pair<StateId, StateId>, size_t> alike;
    for (Finding& finding : findings) {
      if (finding.cause != Cause::Unknown || finding.isRanked)
        continue;
      finding.wasCutShort = true;
      Unproved& entry = unproved.emplace_back(Unproved{&finding});
      if (finding.isOpen)
        for (size_t before = alike[{finding.contest.items[0], finding.contest.items[1]}]++;
             entry.delay <= before;)
          entry.delay *= Growth;
    }
    std::ranges::sort(unproved, {},
                      [](Unproved each) { return std::pair(each.delay, each.finding); });
    return unproved;
  }

  template <class Search> void spendOn(size_t steps, Search run) {
    Budget budget(std::min(steps, investigation.proofs.left()));
    if (budget.isSpent())
      return;
    run(budget);
    investigation.proofs.spend(budget.spent());
    investigation.reportProgress();
  }

  void findMerge(Finding& finding, Budget& budget) {
    // Until the token is read, the search does not know that any input leads to its stack.
    auto isReal = [&](const PairRun& run) {
      return !run.unread || investigation.examples.ofMerge(run, finding.tail, budget);
    };
    PairSearch::Result result = investigation.search.findMerge(finding.contest, budget, isReal);
    // What is left to `%lookahead` is an ambiguity only if the parser could take both trees.
    if (result.isExhausted && !finding.isOpen &&
        !investigation.syntax.automaton.resolutions.empty()) {
      if (!lenientSearch)
        lenientSearch.emplace(investigation.syntax, investigation.links, investigation.texts,
                              PairSearch::Reductions::All);
      result = lenientSearch->findMerge(finding.contest, budget, isReal);
      finding.defiesPrecedence = result.run.has_value();
    }
    finding.wasCutShort = !result.run && !result.isExhausted;
    if (!result.run)
      return;
    finding.merge = std::make_shared<PairRun>(std::move(*result.run));
    finding.cause = Cause::Ambiguity;
    if (finding.isOpen)
      ambiguousUnits.insert(finding.unit);
  }

  static void take(const Separation& found, Finding& finding) {
    // If one token is enough, precedence has made an action a dead end: lookahead is not the cause.
    if (found.outcome != Separation::Outcome::Separated || found.tokens == 1U)
      return;
    finding.cause = Cause::Lookahead;
    finding.isBracketed = found.countsBrackets;
    finding.lookahead = found.countsBrackets ? std::nullopt : found.tokens;
  }

  /// Whether there is no more to try.
  bool settle(Unproved& entry, size_t steps) {
    Finding& finding = *entry.finding;
    if (entry.delay > 1 && ambiguousUnits.contains(finding.unit))
      return true;
    if (finding.wasCutShort)
      spendOn(steps, [&](Budget& budget) { findMerge(finding, budget); });
    if (finding.cause == Cause::Unknown && entry.maySeparate)
      spendOn(steps / 2, [&](Budget& budget) {
        Separation found =
            separate(investigation.syntax, investigation.links, finding.contest, budget);
        entry.maySeparate = found.outcome == Separation::Outcome::OutOfSteps;
        take(found, finding);
      });
    return finding.cause != Cause::Unknown || (!finding.wasCutShort && !entry.maySeparate);
  }

  Investigation& investigation;
  std::optional<PairSearch> lenientSearch;
  /// Among the conflicts that are left to `%lookahead`.
  llvm::DenseSet<unsigned> ambiguousUnits;
};

/// Whether `inner` is `outer`, or the last symbol of a rule that can end it.
bool canEnd(const Net& net, RuleId outer, RuleId inner) {
  llvm::SetVector<RuleId> rules;
  rules.insert(outer);
  for (size_t i = 0; i < rules.size() && !rules.contains(inner); ++i)
    for (StateId state : net.machines[rules[i]].states)
      for (const Arc& arc : net.states[state].arcs)
        if (arc.symbol.isRule() && net.states[arc.target].isFinal())
          rules.insert(arc.symbol.rule());
  return rules.contains(inner);
}

/// Whether the item to reduce ends in an operand, and another item has that operand as its first
/// symbol and could as well have one that ends in the reduced rule.
bool isOperatorConflict(const Investigation& investigation, const Finding& finding,
                        std::map<std::pair<RuleId, RuleId>, bool>& knownEndings) {
  const SyntaxAnalysis& syntax = investigation.syntax;
  const Contest& contest = finding.contest;
  const auto& arcsInto = investigation.links.arcsInto;
  auto isFirstOperand = [&](Backlinks::Link<StateId> link) {
    return link.symbol.isRule() && arcsInto[link.from].empty();
  };
  if (contest.items[0] || finding.cause != Cause::Ambiguity || contest.token == EndToken ||
      contest.token == ErrorToken || llvm::all_of(arcsInto[contest.items[1]], isFirstOperand))
    return false;
  RuleId reduced = syntax.net.states[contest.items[1]].machine;
  auto canEndInReduced = [&](RuleId outer) {
    auto [known, isNew] = knownEndings.try_emplace({outer, reduced});
    if (isNew)
      known->second = canEnd(syntax.net, outer, reduced);
    return known->second;
  };
  for (StateId item : syntax.automaton.states[contest.state].kernel)
    if (item != contest.items[1] && syntax.guides.first[item].contains(contest.token))
      for (auto link : arcsInto[item])
        if (isFirstOperand(link) &&
            !Backlinks::on(investigation.links.transitionsInto[contest.state], link.symbol)
                 .empty() &&
            canEndInReduced(link.symbol.rule()))
          return true;
  return false;
}

/// Findings of one kind and cause belong together if they end the same alternative, against the
/// same other rule or a shift. Those of operators also do if they are on the same token.
std::vector<CauseGroup> groupFindings(const Investigation& investigation,
                                      std::vector<Finding> findings) {
  const Net& net = investigation.syntax.net;
  llvm::IntEqClasses classes(findings.size());
  std::map<std::tuple<LrConflict::Kind, Cause, bool, StateId, RuleId, TokenId>, unsigned> firstWith;
  std::vector<bool> isOperators;
  std::map<std::pair<RuleId, RuleId>, bool> knownEndings;
  for (auto [index, finding] : llvm::enumerate(findings)) {
    isOperators.push_back(isOperatorConflict(investigation, finding, knownEndings));
    auto link = [&, index = index, &finding = finding](StateId item, RuleId other, TokenId token) {
      auto key =
          std::tuple(finding.kind, finding.cause, bool(isOperators.back()), item, other, token);
      classes.join(index, firstWith.try_emplace(key, index).first->second);
    };
    auto [one, other] = finding.contest.items;
    link(other, one ? net.states[one].machine : RuleId(), {});
    if (one)
      link(one, net.states[other].machine, {});
    else
      link({}, isOperators.back() ? RuleId() : net.states[other].machine, finding.contest.token);
  }
  classes.compress();
  std::vector<CauseGroup> groups(classes.getNumClasses());
  for (auto [index, finding] : llvm::enumerate(findings)) {
    groups[classes[index]].isOperators = isOperators[index];
    groups[classes[index]].findings.push_back(std::move(finding));
  }
  return groups;
}

/// Breaks the ties of a sort, so that its result is the same everywhere.
auto identityOf(const Finding& finding) {
  return std::tuple(finding.contest.state, finding.contest.token, finding.contest.items,
                    finding.kind, finding.unit);
}

/// Gives the weight of each conflict to one group: that with the worst cause, unless another would
/// then count nothing. A group that still does is part of those that count its conflicts.
void weighGroups(std::vector<CauseGroup>& groups) {
  std::ranges::sort(groups, {}, [](const CauseGroup& group) {
    Cause cause = group.lead().cause;
    return std::tuple(cause != Cause::Ambiguity, cause != Cause::Unknown, identityOf(group.lead()));
  });
  llvm::DenseMap<unsigned, std::pair<size_t, Finding*>> owners;
  std::vector<unsigned> counts(groups.size());
  for (auto [index, group] : llvm::enumerate(groups)) {
    for (Finding& finding : group.findings)
      counts[index] += owners.try_emplace(finding.unit, index, &finding).second;
    for (Finding& finding : group.findings)
      if (auto& owner = owners[finding.unit]; counts[index] == 0 && counts[owner.first] > 1) {
        --counts[owner.first];
        ++counts[index];
        owner = {index, &finding};
      }
  }
  for (auto [group, finding] : llvm::make_second_range(owners))
    finding->weight = 1;
  for (auto [index, group] : llvm::enumerate(groups)) {
    if (counts[index] != 0)
      continue;
    for (Finding& finding : std::exchange(group.findings, {}))
      if (CauseGroup& owner = groups[owners[finding.unit].first];
          owner.lead().cause == finding.cause)
        owner.findings.push_back(std::move(finding));
  }
  llvm::erase_if(groups, [](const CauseGroup& group) { return group.findings.empty(); });
}

/// The lower, the better an example the finding makes.
auto rankAsLead(const Finding& finding) {
  size_t length = finding.cause == Cause::Ambiguity ? SIZE_MAX : 0;
  if (finding.merge)
    length = finding.merge->prefix.size() + finding.merge->steps[0].size() +
             finding.merge->steps[1].size();
  // The report gives the lookahead of its example, so that must be enough for the whole group.
  return std::tuple(~finding.lookahead.value_or(UINT_MAX), finding.isBracketed,
                    finding.defiesPrecedence, finding.contest.token == ErrorToken, length,
                    finding.exits[1] ? finding.exits[1]->span.begin : 0);
}

std::vector<LrStateId> statesBefore(const Backlinks& links, LrStateId state,
                                    llvm::ArrayRef<Symbol> symbols) {
  std::vector<LrStateId> states{state};
  for (Symbol symbol : llvm::reverse(symbols))
    for (LrStateId later : std::exchange(states, {}))
      for (auto link : Backlinks::on(links.transitionsInto[later], symbol))
        states.push_back(link.from);
  return states;
}

std::optional<Example> findExample(Investigation& investigation, const Finding& finding) {
  constexpr size_t SharingSteps = 5000;
  constexpr unsigned MostTokensShown = 16;
  Examples& examples = investigation.examples;
  if (finding.example)
    return *finding.example;
  if (finding.merge) {
    PairRun run = *finding.merge;
    // The search has settled on some context. Another that leads to the conflict may be shorter.
    run.stacks[0].bottoms = statesBefore(investigation.links, finding.contest.state, run.prefix);
    return examples.ofMerge(run, finding.tail, examples.effort);
  }
  if (finding.cause != Cause::Merging) {
    unsigned tokens = std::min(finding.lookahead.value_or(2), MostTokensShown);
    for (unsigned shared : {tokens - 1, 1U}) {
      Budget budget(SharingSteps);
      std::optional<PairRun> run =
          investigation.search
              .findShared(finding.contest, shared, budget, [](const PairRun&) { return true; })
              .run;
      examples.effort.spend(budget.spent());
      if (run)
        if (std::optional<Example> example = examples.ofShared(*run, finding.tail, shared + 1))
          return example;
    }
  }
  return examples.ofEachSide(finding.contest, finding.tail);
}

/// Where the search has failed, the example itself may have two trees that part at the conflict.
class ExampleProver {
public:
  explicit ExampleProver(Investigation& investigation)
      : investigation(investigation), budget(investigation.replays.left() / 2) {}

  /// Proves findings until each group that is unknown has a lead that stays so.
  std::vector<CauseGroup> proveAndGroup(std::vector<Finding> findings) {
    for (;;) {
      budget.spend(findings.size());
      std::vector<CauseGroup> groups = groupFindings(investigation, std::move(findings));
      bool hasProved = false;
      for (CauseGroup& group : groups) {
        if (group.lead().cause != Cause::Unknown)
          continue;
        std::ranges::sort(group.findings, {}, [](const Finding& finding) {
          return std::pair(rankAsLead(finding), identityOf(finding));
        });
        for (auto next = group.findings.begin(); next != group.findings.end() && prove(*next);
             ++next)
          hasProved = true;
      }
      if (!hasProved)
        return groups;
      findings = {};
      for (CauseGroup& group : groups)
        std::ranges::move(group.findings, std::back_inserter(findings));
    }
  }

  /// Tries one finding for each two items that have no ambiguity yet.
  void proveSome(std::vector<Finding>& findings) {
    std::set<std::array<StateId, 2>> tried;
    for (const Finding& finding : findings)
      if (finding.cause == Cause::Ambiguity)
        tried.insert(finding.contest.items);
    for (Finding& finding : findings)
      if (finding.cause == Cause::Unknown && !finding.isRanked &&
          tried.insert(finding.contest.items).second)
        prove(finding);
  }

private:
  bool prove(Finding& finding) {
    constexpr size_t MostSteps = 50000;
    Examples& examples = investigation.examples;
    // The reports need their examples too.
    if (budget.isSpent() || examples.effort.spent() > examples.effort.left() ||
        std::exchange(finding.wasParsedAgain, true))
      return false;
    size_t before = examples.effort.spent();
    std::optional<Example> example = findExample(investigation, finding);
    budget.spend(examples.effort.spent() - before);
    if (!example)
      return false;
    Budget own(MostSteps);
    for (const Reading& reading : example->readings)
      if (std::optional<Example> both =
              examples.ofInput(reading, finding.contest, finding.tail, own)) {
        finding.cause = Cause::Ambiguity;
        example = std::move(both);
        break;
      }
    budget.spend(own.spent());
    finding.example = std::make_shared<Example>(std::move(*example));
    return finding.cause == Cause::Ambiguity;
  }

  Investigation& investigation;
  Budget budget;
};

void orderGroups(std::vector<CauseGroup>& groups) {
  weighGroups(groups);
  for (CauseGroup& group : groups)
    std::iter_swap(group.findings.begin(),
                   std::ranges::min_element(group.findings, {}, rankAsLead));
  // Shifting is often what was meant, while losing a reduction never is.
  std::ranges::sort(groups, {}, [](const CauseGroup& group) {
    const Finding& lead = group.lead();
    return std::tuple(lead.isOpen, lead.kind == LrConflict::Kind::ShiftReduce, ~group.count(),
                      lead.exits[1] ? lead.exits[1]->span.begin : 0, identityOf(lead));
  });
}

} // namespace

Investigation::Investigation(const Grammar& grammar, const SyntaxAnalysis& syntax,
                             const ExplainOptions& options)
    : grammar(grammar), syntax(syntax), options(options), links(syntax), texts(syntax.net),
      examples(syntax, links, texts, std::max(options.steps, ExplainOptions::DefaultSteps)),
      search(syntax, links, texts, PairSearch::Reductions::Settled),
      proofs(options.steps - options.steps / 4), trials(options.steps / 4),
      replays(options.steps == 0 ? 0 : examples.effort.left() / 2), losses(replays.left() / 2) {}

void Investigation::reportProgress() const {
  if (options.progress)
    options.progress(std::min(options.steps, proofs.spent() + trials.spent()));
}

unsigned CauseGroup::count() const {
  unsigned sum = 0;
  for (const Finding& finding : findings)
    sum += finding.weight;
  return sum;
}

std::vector<TokenId> CauseGroup::tokens() const {
  std::set<TokenId> others;
  for (const Finding& finding : findings)
    others.insert(finding.contest.token);
  std::vector<TokenId> result{lead().contest.token};
  others.erase(result.front());
  llvm::append_range(result, others);
  return result;
}

FoundCauses findCauses(Investigation& investigation, bool includesOpen) {
  std::vector<Finding> open = listFindings(investigation, includesOpen);
  blameMerging(investigation.syntax, open);
  Prover prover(investigation);
  prover.prove(open);
  prover.proveByBrackets(open);
  std::vector<Finding> closed;
  llvm::copy_if(open, std::back_inserter(closed), std::not_fn(&Finding::isOpen));
  llvm::erase_if(open, std::not_fn(&Finding::isOpen));

  ExampleProver byExample(investigation);
  FoundCauses found{byExample.proveAndGroup(std::move(closed))};
  std::vector<CauseGroup>& groups = found.groups;
  if (!open.empty()) {
    byExample.proveSome(open);
    found.lookahead = tallyLookahead(open);
    llvm::erase_if(open, [](const Finding& finding) { return finding.cause != Cause::Ambiguity; });
    std::ranges::move(groupFindings(investigation, std::move(open)), std::back_inserter(groups));
  }
  orderGroups(groups);
  for (CauseGroup& group : groups) {
    group.isPastExamples = investigation.examples.effort.isSpent();
    if (!group.isPastExamples)
      group.example = findExample(investigation, group.lead());
    if (group.example)
      for (const Reading& reading : group.example->readings)
        investigation.examples.chargeForShowing(reading);
  }
  return found;
}

} // namespace anoa
