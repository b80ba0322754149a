// Both parsers accept a tree unless it needs an action that settling a conflict took away. So the
// plan is exact if each choice that a guide set leaves open is made as every LR state makes it in
// which that choice can come up.
#include "anoa/Analysis/Descent.h"

#include "LrPhases.h"

#include <cassert>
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
  /// Why a move lost the token, where one did in some state.
  std::map<TokenId, Choice::Loss::Reason> reasons;

  explicit Votes(const TokenSet& none) : goOn(none), leave(none), error(none), spoiled(none) {}

  /// Adds `move` on `tokens` without `taken`. What the LR states do not contest is no loss: a guide
  /// set also has tokens that come only in other contexts.
  void offer(Choice& choice, Move move, const TokenSet& tokens, const TokenSet& taken) const {
    TokenSet offered = tokens - taken;
    for (auto [token, reason] : reasons)
      if (tokens.contains(token))
        offered.insert(token);
    choice.add(move, offered);
    for (auto [token, reason] : reasons)
      if (offered.contains(token) && taken.contains(token))
        choice.lose(move, token, reason);
  }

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
      plan.choices.push_back(decide(id));
    for (std::optional<Loop>& loop : plan.loops)
      if (loop && loop->contexts.empty())
        loop->contexts.push_back(loopChoice(*loop, Votes(net.noTokens())));
    if (conflicts.empty())
      refuseSharedConflicts();
    if (!conflicts.empty())
      return {std::nullopt, std::move(conflicts)};
    assert(llvm::all_of(plan.choices, std::mem_fn(&Choice::isSettled)));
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
      std::optional<Move> move = state.choice.on(token);
      if (move == Move::reject())
        result.error.insert(token);
      else if (!mayLeave || move == Move::shift())
        result.goOn.insert(token);
      else if (move && state.reductions[move->index].item == item.state)
        result.leave.insert(token);
      else
        result.spoiled.insert(token);
    }
    for (const Choice::Loss& loss : state.choice.losses())
      if (tokens.contains(loss.token))
        result.reasons[loss.token] = std::max(result.reasons[loss.token], loss.reason);
  }

  Choice decide(StateId id) {
    const NetState& state = net.states[id];
    auto dispute = disputed.find(id);
    Votes result = dispute == disputed.end() ? Votes(net.noTokens()) : exitVotes(id);
    TokenSet notForArcs = result.leave | result.error;
    Choice choice(net.tokenPrecedence.size());
    for (auto [index, arc] : llvm::enumerate(state.arcs)) {
      if (arc.symbol.isRule() && plan.loops[arc.symbol.rule()]) {
        if (id == net.machines[arc.symbol.rule()].initial)
          continue;
        if (unsigned context = guides.used[state.machine] ? contextOf(id, arc) : 0)
          plan.callContexts[{id, arc.symbol.rule()}] = context;
      }
      result.offer(choice, Move::follow(index), guides.guide(net, arc), notForArcs);
      // No input comes to a rule that is not used, but its function must still compile.
      if (!guides.used[state.machine])
        notForArcs |= choice.tokensOf(Move::follow(index));
    }
    if (state.isFinal())
      result.offer(choice, Move::leave(), guides.follow[state.machine],
                   dispute == disputed.end() ? net.noTokens() : dispute->second - result.leave);
    choice.add(Move::reject(), result.error);
    return choice;
  }

  Choice loopChoice(const Loop& loop, const Votes& result) const {
    const TokenSet& tokens = guides.first[loop.state];
    TokenSet contested = result.leave;
    for (auto [token, reason] : result.reasons)
      contested.insert(token);
    Choice choice(net.tokenPrecedence.size());
    result.offer(choice, Move::repeat(), tokens, result.leave | result.error);
    result.offer(choice, Move::leave(), contested, tokens - result.leave);
    choice.add(Move::reject(), result.error);
    return choice;
  }

  unsigned contextOf(StateId caller, const Arc& arc) {
    Loop& loop = *plan.loops[arc.symbol.rule()];
    const Votes& result = loopVotes(arc.target, arc.symbol.rule());
    TokenSet undecided = result.undecided() | (guides.first[loop.state] & guides.first[arc.target]);
    if (!undecided.empty())
      conflicts.push_back({EllConflict::Kind::Loop, caller, undecided, arc.symbol});
    Choice context = loopChoice(loop, result);
    auto actsAlike = [&](const Choice& other) {
      return other.tokensOf(Move::repeat()) == context.tokensOf(Move::repeat()) &&
             other.tokensOf(Move::reject()) == context.tokensOf(Move::reject());
    };
    size_t index = llvm::find_if(loop.contexts, actsAlike) - loop.contexts.begin();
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

DescentOutcome planDescent(const Net& refined, const Guides& guides, const LrAutomaton& automaton) {
  return DescentPlanner(refined, guides, automaton).run();
}

} // namespace anoa
