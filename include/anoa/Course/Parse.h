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
  /// The computation of the predictive pushdown automaton that follows the tree.
  Pda,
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
  /// Gives the translation in place of each tree.
  bool translates = false;
  /// These three are about the bare syntax: they ignore the method, precedence and `%expect`.
  bool count = false;
  std::optional<size_t> treesToList;
  /// Takes this one of the trees that would be listed, from 1.
  std::optional<size_t> pick;
  /// The input is names of tokens. It is anyway if some token has no pattern.
  bool readsNames = false;
  /// Bounds the steps of Earley's method.
  size_t work = Limits().work;
};

/// The most that can be listed, and so picked from.
constexpr size_t MostListedTrees = 1000;

struct Parsed {
  /// Null if there is nothing to show.
  std::unique_ptr<Document> document;
  /// If set, the document as text. It has a translation byte for byte, which a document cannot.
  std::optional<std::string> text;
  /// The tree that was picked, for runtime/anoa/rt/program/tree_file.h.
  std::string picked;
};

/// Parses `input` as the first entry rule. Rejected input still has its trace and its count. The
/// document refers to `grammar` and `input`.
Parsed parseInput(const Grammar& grammar, llvm::StringRef input, const ParseRequest& request,
                  Diagnostics& aboutGrammar, Diagnostics& aboutInput);

/// The results of a generated program, and perhaps its decorated tree, from the `record` that it
/// wrote. There is no document if that is broken.
Parsed showEvaluated(const Grammar& grammar, std::string record, bool showsTree);

/// Whether a rule uses a token that no pattern makes, so that input has to be names of tokens.
bool lacksPatterns(const Grammar& grammar);

} // namespace anoa::course
