// The paths of each rule as plain sequences of operations, which say where each instance of an
// occurrence ends. The attribute classes and the tree evaluators work on these.
//
//   sum : { $$.v = 0; } (term { $$.v += $term.v; })* ;
// has an arc [Run $$.v += $term.v] [Close term] [Symbol term] from the loop back to itself.
#pragma once

#include "anoa/Semantics/Equations.h"

namespace anoa {

struct PathOperation {
  enum class Kind {
    Run,
    Symbol,
    /// Nothing more uses this instance of `occurrence`, so the values that it has are final. The
    /// left side is closed last.
    Close
  };

  Kind kind = Kind::Run;
  /// Of a Run. It has a statement.
  PathStep step;
  OccurrenceId occurrence;
  /// Of a Symbol.
  Symbol symbol;
  /// Reads of a value that nothing later on any path needs.
  AccessMask lastReads = 0;
  /// Reads of a value that a later write may replace.
  AccessMask readsPartial = 0;
  /// Reads of a synthesized attribute of the left side that is complete, and no longer a local.
  AccessMask readsResult = 0;

  // The rest is decided by a TreePlan.

  AccessMask moves = 0;
  /// Accesses that change or use up the value, and so wait for its earlier readers.
  AccessMask destroys = 0;
  /// Reads of a copy, because they may have to wait for a later update.
  AccessMask snapshots = 0;
  /// The statement is a copy that only hands on the address.
  bool shares = false;
  /// Earlier statements of its block that this one waits for, such as a `require`.
  llvm::SmallVector<StatementId, 1> guards;
  /// It is among the guards of another.
  bool isGuard = false;
};

/// Stands after the last child of a node. The end token cannot, since `EOF` is a child.
constexpr TokenId EndOfChildren{0x0FFFFFFF};

struct OperationArc {
  std::vector<PathOperation> operations;
  /// EndOfChildren at the end of the rule, where `target` means nothing.
  Symbol symbol;
  uint32_t target = 0;

  bool isExit() const { return symbol == Symbol(EndOfChildren); }
};

/// The arcs of each state, as in RulePaths.
using RuleOperations = std::vector<std::vector<OperationArc>>;
using Operations = IdVector<RuleId, RuleOperations>;

/// Statements that run in the order of the input, though no attribute may link them.
struct OrderChain {
  IdSet<StatementId> statements;
  /// Those that have such a statement, or have a descendant that does.
  IdSet<RuleId> rules;
};

/// The main chain has the effects. Each side chain has the users of one thing, and is in order only
/// within itself: all uses of a scope may have to wait for a forward reference.
struct InputOrder : OrderChain {
  std::vector<OrderChain> sideChains;
  /// What may stop the evaluation also waits for the main chain.
  bool holdsStops = false;
  /// The ends of the locals to which some code out of this order may point. They are left out, and
  /// those locals last until all below their node has run.
  std::vector<StatementId> lateEnds;
  /// Within each sweep, the other opaque statements are in order as well.
  bool holdsInEachSweep = false;

  /// A bit for each side chain that has the statement.
  uint32_t sideChainsOf(StatementId statement) const {
    uint32_t bits = 0;
    for (auto [index, chain] : llvm::enumerate(sideChains))
      bits |= uint32_t{chain.statements.contains(statement)} << index;
    return bits;
  }
  bool holds(StatementId id) const { return statements.contains(id) || sideChainsOf(id) != 0; }
};

/// Steps between two symbols are put in the order of what they read.
Operations listOperations(const Grammar& grammar, const Equations& equations);

/// Inherited, then synthesized.
std::vector<AttributeId> attributesOfRule(const Grammar& grammar, RuleId rule);

/// The alternative of its rule that holds the occurrence; none for a left side and in a drawn rule.
ExprId alternativeOf(const Grammar& grammar, const Equations& equations, OccurrenceId occurrence);

/// Calls `visit` on each operation of a rule.
template <class States, class Visit> void forEachOperation(States& states, Visit visit) {
  for (auto& arcs : states)
    for (auto& arc : arcs)
      for (auto& operation : arc.operations)
        visit(operation);
}

} // namespace anoa
