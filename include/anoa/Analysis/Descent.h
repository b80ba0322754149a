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

namespace anoa {

/// What to do at a state of the net. All its sets are disjoint. On a token in none of them the
/// input is wrong, and taking any branch only finds that later; on one of `errors` no branch may
/// be taken.
struct Decision {
  struct Branch {
    Symbol symbol;
    /// Empty for the arc that a Loop replaces.
    TokenSet tokens;
    /// If the arc calls a rule with a Loop, the index of the context to call it in.
    unsigned context = 0;
  };

  /// One for each arc of the state, in the same order.
  std::vector<Branch> branches;
  /// Empty if the state is not final, and at the end of a start machine.
  TokenSet exit;
  /// Made errors by `%nonassoc`.
  TokenSet errors;
};

/// The loop of a directly left-recursive rule A.
struct Loop {
  /// What to do after an exit. On any other token, return.
  struct Context {
    TokenSet continues;
    TokenSet errors;

    friend bool operator==(const Context&, const Context&) = default;
  };

  /// L in 0 -A-> L.
  StateId state;
  /// All distinct, and at least one.
  std::vector<Context> contexts;
};

struct DescentPlan {
  IdVector<StateId, Decision> decisions;
  IdVector<RuleId, std::optional<Loop>> loops;

  /// `state` must have an arc on `symbol`.
  const Decision::Branch& branch(StateId state, Symbol symbol) const;
};

struct DescentOutcome {
  std::optional<DescentPlan> plan;
  /// Why there is no plan.
  std::vector<EllConflict> conflicts;
};

/// `automaton` is that of `refined`. Whether its conflicts were expected is not looked at.
DescentOutcome planDescent(const Net& refined, const Guides& guides, const LrAutomaton& automaton);

} // namespace anoa
