// The automaton and its conflicts in a line each, as `anoa check` and the report say them.
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"

namespace anoa {

/// `12 states, IELR(1)`.
std::string describeAutomaton(const SyntaxAnalysis& syntax);

/// `none`, or `1 shift-reduce, as expected; precedence settles 4 more`.
std::string describeConflicts(const SyntaxAnalysis& syntax);

} // namespace anoa
