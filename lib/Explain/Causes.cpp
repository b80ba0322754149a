#include "Causes.h"

#include "Lookahead.h"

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

std::vector<Finding> listFindings(Investigation& investigation) {
  const SyntaxAnalysis& syntax = investigation.syntax;
  std::vector<unsigned> weights =
      weighConflicts(syntax.net, syntax.automaton, investigation.grammar.dialect);
  std::vector<Finding> findings;
  for (auto [conflict, weight] : llvm::zip_equal(syntax.automaton.conflicts, weights)) {
    const LrState& state = syntax.automaton.states[conflict.state];
    auto items = rivalItems(syntax.automaton, conflict);
    bool shifts = conflict.kind == LrConflict::Kind::ShiftReduce;
    assert(items.size() + shifts >= 2 && "a conflict has two actions");
    for (size_t loser = shifts ? 0 : 1; loser < items.size(); ++loser) {
      Finding& finding = findings.emplace_back();
      finding.kind = conflict.kind;
      finding.contest = {
          conflict.state, conflict.token, {shifts ? StateId() : items[0], items[loser]}};
      finding.weight = std::min(weight, 1U);
      weight -= finding.weight;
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
  return findings;
}

/// Finds the conflicts that only LALR's merging of states makes: those that IELR does not have.
/// A shift-reduce conflict is never one of them.
void blameMerging(const SyntaxAnalysis& syntax, std::vector<Finding>& findings) {
  auto mayBeMerging = [](const Finding& finding) { return bool(finding.contest.items[0]); };
  if (syntax.lrOptions.method != LrMethod::Lalr || llvm::none_of(findings, mayBeMerging))
    return;
  LrOptions options = syntax.lrOptions;
  options.method = LrMethod::Ielr;
  std::optional<LrAutomaton> split = buildLr(syntax.net, options);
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

/// Tries each open finding with a few steps, and those that stay open with more and more, so that
/// a hard one cannot starve the rest.
class Prover {
public:
  Prover(Investigation& investigation, PairSearch& search)
      : investigation(investigation), search(search) {}

  void prove(std::vector<Finding>& findings) {
    constexpr size_t FirstSteps = 500;
    constexpr size_t Growth = 4;
    std::vector<Open> open;
    for (Finding& finding : findings)
      if (finding.cause == Cause::Unknown) {
        finding.wasCutShort = true;
        open.push_back({&finding});
      }
    // No single search gets more, which bounds the memory.
    size_t most = investigation.proofs.left() / Growth;
    for (size_t steps = FirstSteps; !open.empty(); steps *= Growth) {
      llvm::erase_if(open, [&](Open& entry) { return settle(entry, std::min(steps, most)); });
      if (steps >= most || investigation.proofs.isSpent())
        break;
    }
  }

private:
  struct Open {
    Finding* finding;
    bool maySeparate = true;
  };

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
    PairSearch::Result result = search.findMerge(finding.contest, budget, isReal);
    if (result.isExhausted && !investigation.syntax.automaton.resolutions.empty()) {
      if (!lenientSearch)
        lenientSearch.emplace(investigation.syntax, investigation.links, investigation.texts,
                              PairSearch::Reductions::All);
      result = lenientSearch->findMerge(finding.contest, budget, isReal);
      finding.defiesPrecedence = result.run.has_value();
    }
    finding.wasCutShort = !result.run && !result.isExhausted;
    finding.merge = std::move(result.run);
    if (finding.merge)
      finding.cause = Cause::Ambiguity;
  }

  /// Whether there is no more to try.
  bool settle(Open& entry, size_t steps) {
    Finding& finding = *entry.finding;
    if (finding.wasCutShort)
      spendOn(steps, [&](Budget& budget) { findMerge(finding, budget); });
    if (finding.cause == Cause::Unknown && entry.maySeparate)
      spendOn(steps / 2, [&](Budget& budget) {
        Separation found =
            separate(investigation.syntax, investigation.links, finding.contest, budget);
        entry.maySeparate = found.outcome == Separation::Outcome::OutOfSteps;
        // If one token is enough, precedence has made an action a dead end: lookahead is not the
        // cause.
        if (found.outcome == Separation::Outcome::Separated && found.tokens != 1U) {
          finding.cause = Cause::Lookahead;
          finding.lookahead = found.tokens;
        }
      });
    return finding.cause != Cause::Unknown || (!finding.wasCutShort && !entry.maySeparate);
  }

  Investigation& investigation;
  PairSearch& search;
  std::optional<PairSearch> lenientSearch;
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
        if (isFirstOperand(link) && canEndInReduced(link.symbol.rule()))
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

/// The lower, the better an example the finding makes.
auto rankAsLead(const Finding& finding) {
  size_t length = 0;
  if (finding.merge)
    length = finding.merge->prefix.size() + finding.merge->steps[0].size() +
             finding.merge->steps[1].size();
  // The report gives the lookahead of its example, so that must be enough for the whole group.
  return std::tuple(~finding.lookahead.value_or(UINT_MAX), finding.defiesPrecedence,
                    finding.contest.token == ErrorToken, length,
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

std::optional<Example> findExample(Investigation& investigation, PairSearch& search,
                                   const Finding& finding) {
  constexpr size_t SharingSteps = 5000;
  constexpr unsigned MostTokensShown = 16;
  Examples& examples = investigation.examples;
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
      std::optional<PairRun> run = search.findShared(finding.contest, shared, budget).run;
      examples.effort.spend(budget.spent());
      if (run)
        if (std::optional<Example> example = examples.ofShared(*run, finding.tail, shared + 1))
          return example;
    }
  }
  return examples.ofEachSide(finding.contest, finding.tail);
}

} // namespace

Investigation::Investigation(const Grammar& grammar, const SyntaxAnalysis& syntax,
                             const ExplainOptions& options)
    : grammar(grammar), syntax(syntax), options(options), links(syntax), texts(syntax.net),
      examples(syntax, links, texts, std::max(options.steps, ExplainOptions::DefaultSteps)),
      proofs(options.steps - options.steps / 4), trials(options.steps / 4) {}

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

std::vector<CauseGroup> findCauses(Investigation& investigation) {
  std::vector<Finding> findings = listFindings(investigation);
  blameMerging(investigation.syntax, findings);
  PairSearch search(investigation.syntax, investigation.links, investigation.texts,
                    PairSearch::Reductions::Settled);
  Prover(investigation, search).prove(findings);

  std::vector<CauseGroup> groups = groupFindings(investigation, std::move(findings));
  for (CauseGroup& group : groups)
    std::iter_swap(group.findings.begin(),
                   std::ranges::min_element(group.findings, {}, rankAsLead));
  // Shifting is often what was meant, while losing a reduction never is.
  std::ranges::sort(groups, {}, [](const CauseGroup& group) {
    const Finding& lead = group.lead();
    return std::tuple(lead.kind == LrConflict::Kind::ShiftReduce, ~group.count(),
                      lead.exits[1] ? lead.exits[1]->span.begin : 0, lead.contest.state,
                      lead.contest.token, lead.contest.items, lead.kind);
  });
  for (CauseGroup& group : groups) {
    group.isPastExamples = investigation.examples.effort.isSpent();
    if (!group.isPastExamples)
      group.example = findExample(investigation, search, group.lead());
    if (group.example)
      for (const Reading& reading : group.example->readings)
        investigation.examples.chargeForShowing(reading);
  }
  return groups;
}

} // namespace anoa
