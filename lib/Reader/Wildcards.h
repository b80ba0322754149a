// `.` and `~(a | b)` in rules, which are choices among tokens.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa {

/// Each wildcard comes with the tokens that it leaves out as its children, as Symbols, and gets all
/// the others instead. The grammar must have all its tokens.
void expandWildcards(Grammar& grammar, Diagnostics& diagnostics);

} // namespace anoa
