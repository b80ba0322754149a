// All trees of one short input, by Earley's method on the net.
//
// An item also knows the LR state that a shift-reduce parser would be in, so it makes just the
// moves that precedence leaves. Machines are deterministic, so each way to an item is another tree.
#pragma once

#include "Derivation.h"

#include "llvm/ADT/DenseMap.h"

namespace anoa {

class SentenceForest {
public:
  enum class Allowed {
    /// Precedence is left out.
    All,
    /// Both sides of every conflict.
    Unsettled,
    /// Both sides only where `%lookahead` decides.
    ByParser
  };

  /// A move that all trees must make. Before it, they only shift.
  struct ForcedMove {
    /// The symbols before it.
    size_t position = 0;
    /// The item whose rule it ends; none for a shift.
    StateId ends;
    /// At a convergence: the only item that may read the last `tail` symbols before the move.
    StateId through;
    size_t tail = 0;
  };

  static constexpr uint32_t NoNode = UINT32_MAX;

  /// An item, or a whole match of a rule.
  struct Vertex {
    /// An item has come from `previous` over `symbol`, whose match is `child` unless it is a leaf.
    /// For a match, `previous` is a final item and `symbol` its rule.
    struct Way {
      uint32_t previous = NoNode;
      uint32_t child = NoNode;
      Symbol symbol;
    };

    /// None for a match.
    StateId state;
    LrStateId top;
    uint32_t call = 0;
    /// None at the start of a rule. The first refers only to earlier vertices.
    llvm::SmallVector<Way, 1> ways;
  };

  /// `input` has no `$end`. It may hold rules before a forced move.
  SentenceForest(const SyntaxAnalysis& syntax, RuleId entry, llvm::ArrayRef<Symbol> input,
                 Allowed allowed, Budget& budget, std::optional<ForcedMove> forced = std::nullopt);

  /// The budget was enough. If not, there is no tree.
  bool isComplete() const { return complete; }
  bool hasTree() const { return root != NoNode; }
  bool hasTwoTrees() const;
  /// With its `$end`. Empty if it is too large for the budget.
  DerivationSteps anyTree() const;

  std::vector<Vertex> vertices;
  /// The final item of the start machine.
  uint32_t root = NoNode;

private:
  struct RuleCall {
    RuleId rule;
    /// The items that wait for it, and its match of no text.
    llvm::SmallVector<uint32_t, 2> callers;
    uint32_t emptyMatch = NoNode;
    size_t position = 0;
  };

  void add(size_t position, Vertex item);
  void advance(size_t position, Vertex::Way way);
  void expand(size_t position, uint32_t item);
  void callRule(size_t position, uint32_t item, RuleId rule);
  void endRule(size_t position, uint32_t item);
  bool mayEnd(const Vertex& item, TokenId next);

  const SyntaxAnalysis& syntax;
  Allowed allowed;
  Budget& budget;
  std::optional<ForcedMove> forced;
  /// What leads from each position to the next. Nothing stands for a forced reduction.
  std::vector<std::optional<Symbol>> symbols;
  std::vector<std::vector<uint32_t>> itemsAt;
  std::vector<RuleCall> calls;
  llvm::DenseMap<std::tuple<size_t, RuleId, LrStateId>, uint32_t> callNumbers;
  llvm::DenseMap<std::tuple<size_t, uint32_t, StateId, LrStateId>, uint32_t> numbers;
  bool complete = false;
};

/// The forest of the text that `reading` stands for. Nothing if that is too long for the budget.
std::optional<SentenceForest> parseAgain(const SyntaxAnalysis& syntax, const ShortestTexts& texts,
                                         const Reading& reading, SentenceForest::Allowed allowed,
                                         Budget& budget);

} // namespace anoa
