// What `%lookahead` leaves for the parser to decide as it runs.
//
// Of all readings of an input, one is the best. A move that the best reading never makes needs no
// lookahead, and often that leaves just one:
//
//   s : 'if' e s ['else' s] | e ;      before 'else' the shift: whatever an outer `if` could do
//                                      with that part, the inner one can do too, and it is first
//   e : e '-' e | ID ;                 before '-' the reduction, since `e` groups to the left
#pragma once

#include "anoa/Analysis/Guides.h"
#include "anoa/Analysis/Lr.h"

namespace anoa {

/// As Guides::first and Guides::nullable, for each dot of a net.
struct DotGuides {
  IdVector<DotId, TokenSet> first;
  IdVector<DotId, bool> nullable;
};

DotGuides computeDotGuides(const Net& net, const Guides& guides);

/// Of a step to `dot`, as rt::LookaheadTables has it.
inline uint32_t bindingOf(const Dot& dot) {
  return dot.followsLeftOperand() ? 2 * dot.level + 1 : 2 * dot.operand;
}

/// Fills in `open` of the states, from the automaton's open conflicts.
void findOpenChoices(const Net& net, const Guides& guides, LrAutomaton& automaton);

/// The tokens on which the parser may make `move`, be it after reading on.
TokenSet possibleTokens(const LrState& state, Move move);

/// Whether the parser has to read on at this conflict; or at any.
bool needsLookahead(const LrAutomaton& automaton, const LrConflict& conflict);
bool needsLookahead(const LrAutomaton& automaton);
/// The first place in the spec where it does, and a clause that says so.
std::optional<Note> findLookahead(const Grammar& grammar, const Net& net,
                                  const LrAutomaton& automaton);

/// Makes the automaton what a parser runs: each open choice becomes the move that is left, or a
/// move LookAhead. The open conflicts are dropped, since their shifts may be gone.
void applyOpenChoices(LrAutomaton& automaton);

/// Whether precedence and `%expect` only decide among the items of one rule. Then they do the same
/// to a reading whatever other readings share its states.
bool settlesWithinRules(const Net& net, const LrAutomaton& automaton);

/// An input has no best reading if a loop can go round without a token. Gives false after an error.
bool checkEmptyLoops(const Grammar& grammar, const Net& net, const Guides& guides,
                     Diagnostics& diagnostics);

} // namespace anoa
