// The moves of each method on one input, as the table that a student would write.
#pragma once

#include "../Show/Schemes/Pda.h"
#include "../Show/Textbook.h"
#include "TreeWalk.h"

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/rt/tree/tree_builder.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {

/// The tokens of an input. The last is the end token.
using Lexemes = llvm::ArrayRef<rt::Lexeme>;

struct Trace {
  /// Which moves build the tree: LL(1) opens nodes but does not close them, and LR the reverse.
  enum class Direction { Predictive, Descent, BottomUp };

  Section section;
  Direction direction = Direction::BottomUp;
  /// For each row, what its move does to the tree.
  std::vector<std::optional<TreeEvent::Kind>> events;
};

/// Adds a column with what each move writes. `walk` is that of the tree that the moves build.
void addOutputs(Trace& trace, const Grammar& grammar, const Tree& tree, const TreeWalk& walk);

/// The result of parsing with a textbook table.
struct TableRun {
  /// Empty unless asked for.
  Trace trace;
  rt::TreeBuilder tree;
  /// The lexeme at which the table has no move; none if it accepts.
  std::optional<size_t> rejectedAt;
};

/// In a conflict these take the first move. The LL(1) table must have none.
TableRun runPredictive(const Textbook& textbook, Lexemes input, bool traces);
TableRun runShiftReduce(const Textbook& textbook, const ItemSets& sets, Lexemes input, bool traces);

/// `syntax` must have a descent plan.
Trace traceDescent(const Grammar& grammar, const SyntaxAnalysis& syntax, Lexemes input);
/// On the canonical pilot if that is small and needs no precedence, or else on `syntax.automaton`.
Trace tracePilot(const Grammar& grammar, const SyntaxAnalysis& syntax, const Net& bare,
                 Lexemes input);

/// The computation that follows `tree`. Without one, it goes as far as the guide sets leave no
/// choice.
Section tracePda(const Grammar& grammar, const Pda& pda, Lexemes input, const Tree* tree,
                 const TreeWalk& walk);

/// Rows show this much of the stack and of the input, so that a trace is linear in size.
constexpr size_t MostTracedSymbols = 16;

/// The top of `stack`, from the bottom up.
template <class Entry, class Spell>
std::string stackText(const std::vector<Entry>& stack, Spell spell) {
  std::vector<std::string> words;
  if (stack.size() > MostTracedSymbols)
    words.emplace_back("…");
  for (const Entry& entry : llvm::ArrayRef(stack).take_back(MostTracedSymbols))
    if (std::string word = spell(entry); !word.empty())
      words.push_back(std::move(word));
  return llvm::join(words, " ");
}
std::string remainingInput(Lexemes input, size_t at, const Grammar& grammar,
                           const SymbolNames& spell);
/// Text that is no token has no move.
TokenId tokenAt(Lexemes input, size_t at, const Grammar& grammar);

} // namespace anoa::course
