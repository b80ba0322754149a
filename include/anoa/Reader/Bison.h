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

#include "anoa/Reader/BisonFile.h"
#include "anoa/Reader/BisonWarnings.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa {

/// The syntax alone: no patterns, attributes or code. Gives nothing after an error.
std::optional<Grammar> readBisonGrammar(const Sources& source, Diagnostics& diagnostics);

struct BisonReadOptions {
  /// `-D name=value`, or with `overrides`, `-F name=value`.
  struct Definition {
    std::string name;
    BisonSetting setting;
    bool overrides = false;
  };

  std::vector<Definition> definitions;
  BisonWarnings warnings = BisonWarnings();
};

/// Gives nothing after an error. A warning that `-Werror` has made an error does not stop it.
std::optional<BisonFile> readBisonFile(const Sources& source, const BisonReadOptions& options,
                                       Diagnostics& diagnostics);

} // namespace anoa
