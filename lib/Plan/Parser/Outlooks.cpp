#include "Outlooks.h"

#include "llvm/ADT/SetVector.h"

namespace anoa {
namespace {

/// The outlook before `first`, if `then` comes after it.
Outlook chainOutlooks(const Outlook& first, const Outlook& then) {
  return {first.always | (first.ifFollows & then.always), first.ifFollows & then.ifFollows};
}

/// Calls `visit(state, arc)` for the arcs of `rule` that call a function.
void forEachCall(const SyntaxAnalysis& syntax, RuleId rule,
                 llvm::function_ref<void(StateId, const Arc&)> visit) {
  const Net& net = syntax.net;
  if (!syntax.guides.used[rule])
    return;
  for (StateId state : net.machines[rule].states)
    for (const Arc& arc : net.states[state].arcs)
      if (arc.symbol.isRule() &&
          (arc.symbol != Symbol(rule) || state != net.machines[rule].initial))
        visit(state, arc);
}

class OutlookFinder {
public:
  OutlookFinder(const SyntaxAnalysis& syntax, const SoftTokens& soft)
      : syntax(syntax), net(syntax.net), descent(*syntax.descent), soft(soft),
        nothing{net.noTokens(), net.noTokens()} {}

  FollowPlan run() && {
    findWithinRules();
    findAtExits();
    for (StateId id : net.states.ids())
      plan.atState[id] = chainOutlooks(plan.atState[id], plan.atExit[net.states[id].machine]);
    plan.needed = IdVector<RuleId, TokenSet>(net.machines.size(), net.noTokens());
    return std::move(plan);
  }

private:
  /// From an exit of `rule` to the return of its function.
  Outlook afterExit(RuleId rule, unsigned context) const {
    const std::optional<Loop>& loop = descent.loops[rule];
    if (!loop)
      return {net.noTokens(), soft.all};
    TokenSet operators = net.noTokens();
    for (const auto& [move, tokens] : descent.choices[loop->state].candidates())
      if (move.kind == Move::Kind::Follow)
        operators |= tokens;
    TokenSet repeats = loop->contexts[context].tokensOf(Move::repeat()) & operators;
    TokenSet fails = loop->contexts[context].tokensOf(Move::reject()) & operators;
    return {repeats & plan.atState[loop->state].always, soft.all - repeats - fails};
  }

  /// From an exit of the rule that `arc` calls to an exit of the caller.
  Outlook afterCall(StateId state, const Arc& arc) const {
    RuleId callee = arc.symbol.rule();
    return chainOutlooks(afterExit(callee, descent.contextOf(state, callee)),
                         plan.atState[arc.target]);
  }

  /// Says whether the outlook has grown.
  bool update(StateId id) {
    Outlook found = nothing;
    for (const auto& [move, tokens] : descent.choices[id].candidates()) {
      if (move == Move::leave())
        found.ifFollows |= tokens & soft.all;
      if (move.kind != Move::Kind::Follow)
        continue;
      const Arc& arc = net.states[id].arcs[move.index];
      Outlook along = arc.symbol.isToken()
                          ? Outlook{soft.all, net.noTokens()}
                          : chainOutlooks(plan.atState[net.machines[arc.symbol.rule()].initial],
                                          afterCall(id, arc));
      found.always |= along.always & tokens;
      found.ifFollows |= along.ifFollows & tokens;
    }
    bool takesMore = plan.atState[id].always.absorb(found.always);
    return plan.atState[id].ifFollows.absorb(found.ifFollows) || takesMore;
  }

  void findWithinRules() {
    IdVector<StateId, std::vector<StateId>> users(net.states.size());
    llvm::SetVector<StateId> work;
    for (StateId id : net.states.ids()) {
      plan.atState.push_back(nothing);
      work.insert(id);
      for (const Arc& arc : net.states[id].arcs) {
        if (arc.symbol.isToken())
          continue;
        users[arc.target].push_back(id);
        users[net.machines[arc.symbol.rule()].initial].push_back(id);
        if (const std::optional<Loop>& loop = descent.loops[arc.symbol.rule()])
          users[loop->state].push_back(id);
      }
    }
    while (!work.empty())
      if (StateId id = work.pop_back_val(); update(id))
        work.insert(users[id].begin(), users[id].end());
    plan.inContext.resize(net.machines.size());
    for (RuleId rule : net.machines.ids())
      for (size_t index = 0; descent.loops[rule] && index < descent.loops[rule]->contexts.size();
           ++index)
        plan.inContext[rule].push_back(afterExit(rule, index));
  }

  /// Finds the tokens that can follow each rule for some caller, and those that cannot for some.
  void findAtExits() {
    IdVector<RuleId, TokenSet> possible;
    IdVector<RuleId, TokenSet> uncertain;
    llvm::SetVector<RuleId> work;
    for (RuleId rule : net.machines.ids()) {
      possible.push_back(net.noTokens());
      uncertain.push_back(llvm::is_contained(net.starts, rule) ? soft.all : net.noTokens());
      work.insert(rule);
    }
    while (!work.empty()) {
      RuleId rule = work.pop_back_val();
      forEachCall(syntax, rule, [&](StateId state, const Arc& arc) {
        Outlook after = afterCall(state, arc);
        RuleId callee = arc.symbol.rule();
        bool grows = possible[callee].absorb(after.always | (after.ifFollows & possible[rule]));
        grows |=
            uncertain[callee].absorb(soft.all - after.always - (after.ifFollows - uncertain[rule]));
        if (grows)
          work.insert(callee);
      });
    }
    for (RuleId rule : net.machines.ids())
      plan.atExit.push_back({possible[rule] - uncertain[rule], possible[rule] & uncertain[rule]});
  }

  const SyntaxAnalysis& syntax;
  const Net& net;
  const DescentPlan& descent;
  const SoftTokens& soft;
  Outlook nothing;
  FollowPlan plan;
};

} // namespace

FollowPlan findOutlooks(const SyntaxAnalysis& syntax, const SoftTokens& soft) {
  return OutlookFinder(syntax, soft).run();
}

void planFollowBits(const SyntaxAnalysis& syntax, const AttributedNet& machines,
                    const ScannerPlanner& scanner, DescentCode& code) {
  const Net& net = syntax.net;
  FollowPlan& plan = *code.follow;
  TokenSet withBit = net.noTokens();
  auto ask = [&](RuleId rule, const Outlook& outlook, const TokenSet& tokens) {
    withBit |= (outlook.always | outlook.ifFollows) & tokens;
    plan.needed[rule] |= outlook.ifFollows & tokens;
  };
  for (const DescentFunction& function : code.functions) {
    for (const auto& [id, state] : function.states)
      if (state.dispatch.asks())
        ask(function.rule, plan.atState[machines.states[id].origin], state.dispatch.asked);
    if (function.loop && function.loop->dispatch.asks())
      ask(function.rule, plan.atExit[function.rule], function.loop->dispatch.asked);
  }

  plan.skipsRefused = IdSet<StateId>(net.states.size());
  const SoftTokens& soft = *scanner.softTokens();
  TokenSet askedToSkip = soft.withRivals(soft.hideSkippedText);
  auto skipAt = [&](StateId id) {
    if (!scanner.skipsRefused(plan.atState[id].always))
      return;
    plan.skipsRefused.insert(id);
    ask(net.states[id].machine, plan.atState[id], askedToSkip);
  };
  for (RuleId start : net.starts)
    skipAt(net.machines[start].initial);
  for (const NetState& state : net.states)
    for (const Arc& arc : state.arcs)
      if (arc.symbol.isToken() && !llvm::is_contained(net.starts, state.machine))
        skipAt(arc.target);
  llvm::append_range(plan.bits, withBit.elements());

  IdVector<RuleId, std::vector<StateId>> returnsTo(net.machines.size());
  llvm::SetVector<RuleId> work;
  for (RuleId rule : net.machines.ids()) {
    work.insert(rule);
    forEachCall(syntax, rule, [&](StateId, const Arc& arc) {
      returnsTo[arc.symbol.rule()].push_back(arc.target);
    });
  }
  while (!work.empty()) {
    RuleId callee = work.pop_back_val();
    for (StateId target : returnsTo[callee])
      if (RuleId caller = net.states[target].machine;
          plan.needed[caller].absorb(plan.needed[callee] & plan.atState[target].ifFollows))
        work.insert(caller);
  }
}

} // namespace anoa
