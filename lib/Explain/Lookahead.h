// Proofs that reading further would settle a conflict.
//
// Each choice is followed by a parser that remembers only the top of its stack, and so accepts all
// that the real one does and perhaps more. If no input keeps both of them going, the choices never
// share a continuation, and the longest input that they do share says how far to look.
#pragma once

#include "Brackets.h"
#include "PairSearch.h"

namespace anoa {

struct Separation {
  enum class Outcome { Separated, NotSeparated, OutOfSteps };

  Outcome outcome = Outcome::OutOfSteps;
  /// So many tokens, that of the conflict included, are enough. None if no bound was found.
  std::optional<unsigned> tokens;
  /// That holds only if a pair of brackets, with all between them, counts as one token.
  bool countsBrackets = false;
};

Separation separate(const SyntaxAnalysis& syntax, const Backlinks& links, const Contest& contest,
                    Budget& budget);

/// The same with parsers that pass over bracketed stretches, and so over most recursion. They start
/// at the conflict, or else after a bracket around it.
Separation separateByBrackets(const SyntaxAnalysis& syntax, const Backlinks& links,
                              llvm::ArrayRef<BracketPair> pairs, const Contest& contest,
                              Budget& budget);

/// For a conflict of kind Guide or Loop, on all its tokens.
Separation separate(const SyntaxAnalysis& syntax, const Backlinks& links,
                    const EllConflict& conflict, Budget& budget);

} // namespace anoa
