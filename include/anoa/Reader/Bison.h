// Reads a grammar for Bison 3.8.
//
//   %token NUM                     tokens  $end error NUM '+'
//   %%                             rules   sum $@1
//   sum : NUM                      productions, in this order:
//       | sum { a(); } '+' NUM ;     sum : NUM      $@1 : %empty      sum : sum $@1 '+' NUM
//
// Symbols and productions are in Bison's order, so that an LR automaton is numbered as Bison's is.
// Bison's `$undefined` token and its rule 0 are left out, and so are useless rules, with a warning.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/SourceFile.h"

namespace anoa {

/// The syntax alone: no patterns, attributes or code. Gives nothing after an error.
std::optional<Grammar> readBisonGrammar(const SourceFile& source, Diagnostics& diagnostics);

/// Whether a file is meant for Bison, whatever its extension: it has `%%` outside code and comments.
bool looksLikeBison(const SourceFile& source);

} // namespace anoa
