// How many entries of a shift-reduce stack belong to a machine, at each of its states.
//
//   S : 'a' 'b'* ;      0 -a-> 1 -b-> 1      depth 0 at state 0, and none at state 1
#pragma once

#include "anoa/Analysis/Lr.h"

namespace anoa {

/// None where paths of different depths meet.
using StackDepths = IdVector<StateId, std::optional<unsigned>>;

/// An initial state has depth 0, an arc adds 1, and an arc on a marker sets the depth to 1.
StackDepths computeDepths(const Net& net);

bool isMarker(const Net& net, Symbol symbol);

/// The item of `state` that moves to `item` on `symbol`; at a convergence, one of them.
StateId sourceOfItem(const Net& net, const LrState& state, Symbol symbol, StateId item);

/// A handle is followed back over a stack of states, without its symbols. In `E : 'a' | '(' E* ')'`
/// that fails: after '(', both 'a' and ')' lead to one state, from different items. This appends a
/// copy of such a state for each further way in, or gives nothing if none needs it.
std::optional<LrAutomaton> separateWaysIn(const Net& net, const StackDepths& depths,
                                          const LrAutomaton& automaton);

} // namespace anoa
