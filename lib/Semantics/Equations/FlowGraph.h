// A rule as a flow graph of symbols and statements (see anoa/Grammar/Thompson.h), with what may
// still happen to each variable from each node on. That decides where a copy is implied.
#pragma once

#include "../Statements/Blocks.h"

#include "llvm/ADT/SmallBitVector.h"

namespace anoa {

struct FlowEdge {
  enum class Kind {
    Empty,
    Symbol,
    Statement,
    /// The instances of the occurrences whose scope is `expr` end.
    Leave,
    /// The rule ends, in the alternative `expr` if it is not drawn.
    Exit
  };

  Kind kind = Kind::Empty;
  uint32_t target = 0;
  ExprId expr;
  StatementId statement;
  /// As PathStep::ahead.
  AccessMask ahead = 0;
  /// The symbol is outside every option and loop, so an implied copy may read it.
  bool isCertain = false;
};

struct FlowGraph {
  struct Node {
    llvm::SmallVector<FlowEdge, 2> edges;
    /// The tracked variables that may be written from here on, within their instance.
    llvm::SmallBitVector mayWrite;
    /// Those that may be updated, or never written, before a statement assigns them.
    llvm::SmallBitVector mayLackDefinition;
  };

  /// Node 0 is the start.
  std::vector<Node> nodes;
  /// The variables that the rule defines, and the index of each.
  std::vector<VariableId> tracked;
  llvm::DenseMap<VariableId, unsigned> indexOf;
  /// The indices of the tracked variables of each scope.
  llvm::DenseMap<ExprId, std::vector<unsigned>> inScope;
};

/// `prologue` runs first on every path. Gives nothing if repetitions make the graph too large.
std::optional<FlowGraph> buildFlowGraph(const Grammar& grammar, const Equations& equations,
                                        RuleId rule, const RuleLayout& layout,
                                        llvm::ArrayRef<StatementId> prologue);

} // namespace anoa
