// Parsing with no compiler. The runtime's own scanner and parsers run on tables in memory. A trace
// steps through the very table that `anoa show` prints, so that its numbers can be looked up there.
#pragma once

#include "anoa/Course/Document.h"
#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/result.h"

namespace anoa::course {

enum class ParseMethod {
  /// Ell or Elr if the grammar allows, or else Earley.
  Auto,
  Ell,
  Elr,
  Earley,
  /// These work on the grammar in BNF. The tree is still that of the grammar as written.
  Ll1,
  Slr,
  Lalr,
  Lr1
};

enum class Derivation { None, Leftmost, Rightmost };

struct ParseRequest {
  ParseMethod method = ParseMethod::Auto;
  bool trace = false;
  /// Gives the derivation in place of each tree.
  Derivation derivation = Derivation::None;
  /// These two are about the bare syntax: they ignore the method, precedence and `%expect`.
  bool count = false;
  std::optional<size_t> treesToList;
  /// The input is names of tokens. It is anyway if some token has no pattern.
  bool readsNames = false;
  /// Bounds the steps of Earley's method.
  size_t work = Limits().work;
};

/// Parses `input` as the first entry rule. Gives null if there is nothing to show; rejected input
/// still has its trace and its count. The document refers to `grammar` and `input`.
std::unique_ptr<Document> parseInput(const Grammar& grammar, llvm::StringRef input,
                                     const ParseRequest& request, Diagnostics& aboutGrammar,
                                     Diagnostics& aboutInput);

/// Whether a rule uses a token that no pattern makes, so that input has to be names of tokens.
bool lacksPatterns(const Grammar& grammar);

} // namespace anoa::course
