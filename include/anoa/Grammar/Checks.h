// Mistakes that show only in a grammar as a whole.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa {

/// A rule that derives no sentence is an error. Unused rules, tokens, modes and drawn states are
/// warnings, and a nondeterministic drawing gets a note. Takes time linear in the grammar.
void checkGrammar(const Grammar& grammar, Diagnostics& diagnostics);

} // namespace anoa
