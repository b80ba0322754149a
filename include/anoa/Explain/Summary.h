// The automaton and its conflicts in a line each, as `anoa check` and the report say them.
#pragma once

#include "anoa/Explain/Conflicts.h"

namespace anoa {

/// `12 states, IELR(1)`.
std::string describeAutomaton(const SyntaxAnalysis& syntax);

/// `none`, or `1 shift-reduce, as expected; precedence settles 4 more`.
std::string describeConflicts(const SyntaxAnalysis& syntax);

/// For each state and token: against a shift, or between two reductions.
size_t countSettledByPrecedence(const LrAutomaton& automaton);

/// `costs nothing at 3, and two tokens at 1`.
std::string describeCosts(const LookaheadTally& tally);
/// `proved at 2; %operators ranks 5`. Empty if all have one reading.
std::string describeAmbiguities(const LookaheadTally& tally);

} // namespace anoa
