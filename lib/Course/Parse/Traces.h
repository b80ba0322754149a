// The moves of each method on one input, as the table that a student would write.
#pragma once

#include "../Show/Textbook.h"

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/rt/tree/tree_builder.h"

namespace anoa::course {

/// The tokens of an input. The last is the end token.
using Lexemes = llvm::ArrayRef<rt::Lexeme>;

/// The result of parsing with a textbook table.
struct TableRun {
  /// Empty unless asked for.
  Section trace;
  rt::TreeBuilder tree;
  /// The lexeme at which the table has no move; none if it accepts.
  std::optional<size_t> rejectedAt;
};

/// In a conflict these take the first move. The LL(1) table must have none.
TableRun runPredictive(const Textbook& textbook, Lexemes input, bool traces);
TableRun runShiftReduce(const Textbook& textbook, const ItemSets& sets, Lexemes input, bool traces);

/// `syntax` must have a descent plan.
Section traceDescent(const Grammar& grammar, const SyntaxAnalysis& syntax, Lexemes input);
/// On the canonical pilot if that is small and needs no precedence, or else on `syntax.automaton`.
Section tracePilot(const Grammar& grammar, const SyntaxAnalysis& syntax, const Net& bare,
                   Lexemes input);

} // namespace anoa::course
