// An LR automaton as a parser runs it. The stack holds states and no symbols, so a reduction has to
// find the length of its handle: from the depth of its item, or else by following the handle back.
//
//   S : 'a' 'b'* ;      0 -a-> 1 -b-> 1      depth 0 at state 0, and none at state 1
#pragma once

#include "anoa/Analysis/Lr.h"

namespace anoa {

struct LrMachine {
  Net net;
  /// Following a handle back fails in `E : 'a' | '(' E* ')'`: after '(', both 'a' and ')' lead to
  /// one state, from different items. Such a state has a copy for each further way in. The copies
  /// come last, so other states keep their numbers.
  LrAutomaton automaton;
  /// How many entries of the stack belong to a machine, at each of its states. An initial state has
  /// 0, an arc adds 1, and an arc on a marker leaves 1. None where paths of different depths meet.
  IdVector<StateId, std::optional<unsigned>> depths;
};

LrMachine planLrMachine(Net net, LrAutomaton automaton);

/// Whether the shift of the end token that leads to `state` accepts, and is no rule's `EOF`.
bool isAccepting(const Grammar& grammar, const LrMachine& lr, LrStateId state);

/// The item of `state` that moves to `item` on `symbol`; at a convergence, one of them.
StateId sourceOfItem(const Net& net, const LrState& state, Symbol symbol, StateId item);

} // namespace anoa
