// Both parsers accept a tree unless it needs an action that settling a conflict took away. So the
// plan is exact if each choice that a guide set leaves open is made as every LR state makes it in
// which that choice can come up.
#include "anoa/Analysis/Descent.h"

#include "LrPhases.h"

#include <map>

namespace anoa {
namespace {

/// What the LR states say on one choice: to go on in a rule, or to leave it.
struct Votes {
  TokenSet goOn;
  TokenSet leave;
  TokenSet error;
  /// Some state does something else.
  TokenSet spoiled;

  explicit Votes(const TokenSet& none) : goOn(none), leave(none), error(none), spoiled(none) {}

  TokenSet undecided() const { return spoiled | (goOn & leave) | (error & (goOn | leave)); }
};

class DescentPlanner {
public:
  DescentPlanner(const Net& net, const Guides& guides, const LrAutomaton& automaton)
      : net(net), guides(guides), automaton(automaton) {}

  DescentOutcome run() {
    std::vector<EllConflict> overlaps = findEllConflicts(net, guides, DirectRecursion::IsLoop);
    plan.loops.resize(net.machines.size());
    for (RuleId rule : net.machines.ids())
      if (StateId state = findLoopState(net, guides, rule))
        plan.loops[rule] = Loop{state, {}};
    for (const EllConflict& overlap : overlaps)
      if (mayBeSettled(overlap))
        disputed.try_emplace(overlap.state, net.noTokens()).first->second |= overlap.tokens;
    for (const LrState& state : automaton.states)
      collectVotes(state);

    for (EllConflict& overlap : overlaps) {
      if (mayBeSettled(overlap))
        overlap.tokens &= exitVotes(overlap.state).undecided();
      if (!overlap.tokens.empty() || overlap.kind == EllConflict::Kind::LeftRecursion)
        conflicts.push_back(std::move(overlap));
    }
    for (StateId id : net.states.ids())
      plan.decisions.push_back(decide(id));
    for (std::optional<Loop>& loop : plan.loops)
      if (loop && loop->contexts.empty())
        loop->contexts.push_back({guides.first[loop->state], net.noTokens()});
    if (conflicts.empty())
      refuseSharedConflicts();
    if (!conflicts.empty())
      return {std::nullopt, std::move(conflicts)};
    return {std::move(plan), {}};
  }

private:
  /// An arc against the exit, unless the arc too can lead out of the rule with nothing read.
  bool mayBeSettled(const EllConflict& overlap) const {
    if (overlap.kind != EllConflict::Kind::Guide || overlap.second)
      return false;
    return overlap.first.isToken() ||
           !guides.nullable[net.machines[overlap.first.rule()].initial] ||
           !guides.nullable[net.states[overlap.state].arcOn(overlap.first)->target];
  }

  bool isLoopState(StateId id) const {
    const std::optional<Loop>& loop = plan.loops[net.states[id].machine];
    return loop && loop->state == id;
  }

  Votes& exitVotes(StateId id) { return votes.try_emplace({id, {}}, net.noTokens()).first->second; }
  Votes& loopVotes(StateId returnState, RuleId rule) {
    return votes.try_emplace({returnState, rule}, net.noTokens()).first->second;
  }

  void collectVotes(const LrState& state) {
    for (const LrItem& item : state.items)
      if (auto tokens = disputed.find(item.state); tokens != disputed.end())
        vote(state, item, tokens->second, exitVotes(item.state));
    for (StateId loopState : state.kernel)
      if (isLoopState(loopState))
        for (const LrItem& item : llvm::ArrayRef(state.items).take_front(state.kernel.size()))
          if (item.state != loopState)
            vote(state, item, guides.first[loopState],
                 loopVotes(item.state, net.states[loopState].machine));
  }

  /// To leave is to end the rule of `item` with nothing more read.
  void vote(const LrState& state, const LrItem& item, const TokenSet& tokens, Votes& result) const {
    for (TokenId token : tokens.elements()) {
      bool mayLeave = guides.nullable[item.state] && item.lookahead.contains(token);
      auto reduction = llvm::find_if(
          state.reductions, [&](const LrReduction& r) { return r.lookahead.contains(token); });
      if (llvm::is_contained(state.errors, token))
        result.error.insert(token);
      else if (!mayLeave || state.next(token))
        result.goOn.insert(token);
      else if (reduction != state.reductions.end() && reduction->item == item.state)
        result.leave.insert(token);
      else
        result.spoiled.insert(token);
    }
  }

  Decision decide(StateId id) {
    const NetState& state = net.states[id];
    Decision decision{
        {}, state.isFinal() ? guides.follow[state.machine] : net.noTokens(), net.noTokens()};
    for (const Arc& arc : state.arcs) {
      Decision::Branch& branch = decision.branches.emplace_back();
      branch.symbol = arc.symbol;
      branch.tokens = guides.guide(net, arc);
      if (arc.symbol.isToken() || !plan.loops[arc.symbol.rule()])
        continue;
      if (id == net.machines[arc.symbol.rule()].initial)
        branch.tokens.clear();
      else if (guides.used[state.machine])
        branch.context = contextOf(id, arc);
    }
    if (auto tokens = disputed.find(id); tokens != disputed.end()) {
      const Votes& result = exitVotes(id);
      decision.errors = result.error;
      decision.exit -= tokens->second - result.leave;
      for (Decision::Branch& branch : decision.branches)
        branch.tokens -= result.leave | result.error;
    }
    return decision;
  }

  unsigned contextOf(StateId caller, const Arc& arc) {
    Loop& loop = *plan.loops[arc.symbol.rule()];
    const TokenSet& tokens = guides.first[loop.state];
    const Votes& result = loopVotes(arc.target, arc.symbol.rule());
    TokenSet undecided = result.undecided() | (tokens & guides.first[arc.target]);
    if (!undecided.empty())
      conflicts.push_back({EllConflict::Kind::Loop, caller, undecided, arc.symbol});
    Loop::Context context{tokens - result.leave - result.error, result.error};
    size_t index = llvm::find(loop.contexts, context) - loop.contexts.begin();
    if (index == loop.contexts.size())
      loop.contexts.push_back(std::move(context));
    return index;
  }

  /// After a rule that only matches the empty text, one LR state serves callers that descent has
  /// already told apart. LALR may see a conflict between them, which no decision here would copy.
  void refuseSharedConflicts() {
    for (const LrResolution& resolution : automaton.resolutions)
      refuseIfShared(automaton.states[resolution.state], resolution.token);
    for (const LrConflict& conflict : automaton.conflicts)
      refuseIfShared(automaton.states[conflict.state], conflict.token);
  }

  void refuseIfShared(const LrState& state, TokenId token) {
    llvm::SmallVector<StateId, 2> acting;
    for (const LrItem& item : llvm::ArrayRef(state.items).take_front(state.kernel.size()))
      if (guides.first[item.state].contains(token) ||
          (guides.nullable[item.state] && item.lookahead.contains(token)))
        acting.push_back(item.state);
    if (acting.size() < 2 || !conflicts.empty())
      return;
    if (state.kernel.size() == 2 && (isLoopState(acting[0]) || isLoopState(acting[1])))
      return;
    TokenSet tokens = net.noTokens();
    tokens.insert(token);
    for (StateId id : net.machines[net.states[acting[0]].machine].states)
      for (const Arc& arc : net.states[id].arcs)
        if (arc.target == acting[0] && conflicts.empty())
          conflicts.push_back({EllConflict::Kind::Guide, id, tokens, arc.symbol, arc.symbol});
  }

  const Net& net;
  const Guides& guides;
  const LrAutomaton& automaton;
  DescentPlan plan;
  std::vector<EllConflict> conflicts;
  /// The tokens that both an arc and the exit of a state claim.
  std::map<StateId, TokenSet> disputed;
  /// By state for its exit, and by return state and rule for a loop.
  std::map<std::pair<StateId, RuleId>, Votes> votes;
};

} // namespace

const Decision::Branch& DescentPlan::branch(StateId state, Symbol symbol) const {
  return *std::ranges::lower_bound(decisions[state].branches, symbol, {},
                                   &Decision::Branch::symbol);
}

DescentOutcome planDescent(const Net& refined, const Guides& guides, const LrAutomaton& automaton) {
  return DescentPlanner(refined, guides, automaton).run();
}

} // namespace anoa
