// Recursive descent that gives exactly the trees of the LR automaton, with direct left recursion
// as a loop and precedence as climbing.
//
//   e : e '+' e | e '*' e | NUM ;     0 -NUM-> F,  0 -e-> L,  L -'+'-> P -e-> F', ...
//
// The function for `e` starts at 0 without the arc on `e`. After each exit it either continues at
// L, with what it has matched as the left operand, or returns. That depends on who called it: for
// the call at P it continues on '*' only. Every such decision is read off the LR automaton, and
// where its states disagree there is no plan.
#pragma once

#include "anoa/Analysis/Ell.h"
#include "anoa/Analysis/Lr.h"

#include "llvm/ADT/DenseMap.h"

namespace anoa {

/// The loop of a directly left-recursive rule A.
struct Loop {
  /// L in 0 -A-> L.
  StateId state;
  /// For each kind of caller, the choice after an exit, on the tokens that can begin L: Repeat,
  /// Return or Reject. On any other token the rule returns. All differ, and there is at least one.
  std::vector<Choice> contexts;
};

struct DescentPlan {
  /// Among the state's arcs, its exit and an error. The arc that a Loop replaces has no tokens, nor
  /// has the end of a start machine. A wrong token may take any move but where it is rejected,
  /// since that only finds the error later.
  IdVector<StateId, Choice> choices;
  IdVector<RuleId, std::optional<Loop>> loops;
  /// The context in which a state calls a rule with a Loop, where that is not 0.
  llvm::DenseMap<std::pair<StateId, RuleId>, unsigned> callContexts;

  unsigned contextOf(StateId caller, RuleId callee) const {
    return callContexts.lookup({caller, callee});
  }
};

struct DescentOutcome {
  std::optional<DescentPlan> plan;
  /// Why there is no plan.
  std::vector<EllConflict> conflicts;
};

/// `automaton` is that of `refined`. Whether its conflicts were expected is not looked at.
DescentOutcome planDescent(const Net& refined, const Guides& guides, const LrAutomaton& automaton);

} // namespace anoa
