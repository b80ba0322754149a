// A tree is linear in its input, but the factor can be exponential in the grammar:
//
//   A : B B ;   B : C C ;   C : %empty ;      The empty text has a tree of 7 nodes.
#pragma once

#include "anoa/Grammar/Net.h"

namespace anoa::course {

/// Reports a rule whose smallest tree for the empty text is too large to build.
void checkEmptyTrees(const Grammar& grammar, const Net& net, Diagnostics& diagnostics);

} // namespace anoa::course
