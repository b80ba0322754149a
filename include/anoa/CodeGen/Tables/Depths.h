// How many entries of a shift-reduce stack belong to a machine, at each of its states.
//
//   S : 'a' 'b'* ;      0 -a-> 1 -b-> 1      depth 0 at state 0, and none at state 1
#pragma once

#include "anoa/Grammar/Net.h"

namespace anoa {

/// None where paths of different depths meet.
using StackDepths = IdVector<StateId, std::optional<unsigned>>;

/// An initial state has depth 0, an arc adds 1, and an arc on a marker sets the depth to 1.
StackDepths computeDepths(const Net& net);

bool isMarker(const Net& net, Symbol symbol);

} // namespace anoa
