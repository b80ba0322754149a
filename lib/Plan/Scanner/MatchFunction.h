// The blocks of a match function, from a part of the scanner's automaton.
#pragma once

#include "anoa/Plan/Scanner.h"

namespace anoa {

/// Gives `function`, which says what to look for, with its blocks and `isInlined`.
MatchFunction planMatchFunction(const Grammar& grammar, const Dfa& dfa, MatchFunction function,
                                bool mayInline);

} // namespace anoa
