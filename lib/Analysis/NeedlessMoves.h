// Finds moves of an LR state that the best reading of no input makes.
//
// Each argument takes a reading with the move and builds a better one of the same tokens:
//
//   - A rule ends where it could go on, and the token is then read from the same dot of another
//     call. The two can swap their remainders.
//   - The same, where the token begins a further round of a loop over the rule, as in `s : a+ ;
//     a : 'x'+ ;`. The rule can take that round too.
//   - A right operand ends, and the token then continues a left-recursive rule around it, with an
//     operator that the operand may take. The operator can move in.
//   - A right operand takes an operator that it should leave. The operator can move out.
#pragma once

#include "anoa/Analysis/OpenChoices.h"

#include <map>

namespace anoa {

class NeedlessMoves {
public:
  NeedlessMoves(const Net& net, const Guides& guides, const LrAutomaton& automaton);

  /// For each move, those of `tokens` on which it is needless. Once the budget for the whole
  /// automaton is spent, it finds no more.
  std::map<Move, TokenSet> of(const LrState& state, const TokenSet& tokens);

private:
  bool followsLeftOperand(StateId item) const;
  bool onlyEnds(StateId item) const { return net.states[item].arcs.empty(); }
  void findHubs();
  void addOperators(const LrState& state, const TokenSet& tokens, std::map<Move, TokenSet>& found);
  /// The first tokens of the operators in `state` that bind at least so tightly; or the others.
  TokenSet operatorsOf(const LrState& state, unsigned level, bool areTighter) const;
  /// Whether `rule` can go on from `dot` just as it begins.
  bool canRestart(RuleId rule, DotId dot) const;
  /// The tokens that can follow `rule` other than from `dot`, or as an operator of `hub`.
  const TokenSet& otherFollowers(RuleId rule, DotId dot, RuleId hub);

  const Net& net;
  const Guides& guides;
  DotGuides dots;
  Budget budget;
  /// Precedence could forbid the better reading in these.
  IdSet<RuleId> restricted;
  /// The arcs on each rule, in rules that are used: from where, and to where.
  IdVector<RuleId, std::vector<std::pair<StateId, StateId>>> calls;
  /// In some groups of left-recursive rules, all operators follow one of them, the hub. The others
  /// are only used as whole alternatives: `e : e '!' | sum | ID ;  sum : e '+' e ;`.
  IdVector<RuleId, RuleId> hubs;
  std::map<std::tuple<RuleId, DotId, RuleId>, TokenSet> followers;
};

} // namespace anoa
