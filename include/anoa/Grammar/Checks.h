// Mistakes that show only in a grammar as a whole.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa {

struct CheckOptions {
  /// Whether to warn of tokens and modes.
  bool checksScanner = true;
  /// Whether what is defined at a place may stay unused. By default, nothing may.
  llvm::function_ref<bool(Span)> mayBeUnused = nullptr;
};

/// A rule that derives no sentence is an error. Unused rules, tokens, modes and drawn states are
/// warnings, and a nondeterministic drawing gets a note. Takes time linear in the grammar.
void checkGrammar(const Grammar& grammar, Diagnostics& diagnostics, CheckOptions options = {});

} // namespace anoa
