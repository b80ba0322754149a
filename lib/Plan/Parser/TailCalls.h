// Finds the right recursion of a recursive-descent parser.
#pragma once

#include "FunctionPlanner.h"

namespace anoa {

/// Marks the tail calls that can follow one another without end, and adds a function on the heap
/// for each rule that has one.
void planTailCalls(const DescentInput& input, DescentCode& code);

} // namespace anoa
