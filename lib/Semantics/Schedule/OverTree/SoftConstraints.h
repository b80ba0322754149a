// What an evaluator should do beyond computing the right values: avoid copies, and run a `require`
// before what follows it. Each of these makes some statements wait for others. For instance, a read
// can move a value only after all its other reads. So they are soft constraints: the planner
// accepts as many as it can without closing a cycle.
#pragma once

#include "anoa/Semantics/Operations.h"

namespace anoa {

struct SoftConstraint {
  /// The most important first.
  enum class Kind {
    /// Updates of `variable` wait for its earlier reads, which then need no snapshot.
    UpdateInPlace,
    /// `follower` waits for the `require` in `guard`.
    Guard,
    /// The same for two opaque statements of a block, if they are not both in the InputOrder.
    Order,
    /// Copy rules that read `variable` hand down its address.
    Lend,
    /// The last read of `variable` moves it.
    Move
  };

  Kind kind = Kind::UpdateInPlace;
  /// Among guards: lowest for the statement right after one, and highest for another guard.
  std::pair<bool, uint32_t> distance;
  VariableId variable;
  StatementId guard;
  StatementId follower;

  bool isBetweenStatements() const { return kind == Kind::Guard || kind == Kind::Order; }
  friend auto operator<=>(const SoftConstraint&, const SoftConstraint&) = default;
};

/// Sorted.
std::vector<SoftConstraint> listSoftConstraints(const Equations& equations,
                                                const Operations& operations);

/// Those of the kind Order, which the first list leaves out.
std::vector<SoftConstraint> listBlockOrder(const Equations& equations, const InputOrder& order);

/// Sets `moves`, `destroys`, `snapshots`, `shares` and `guards` of each operation. Returns the
/// attributes whose readers some statement waits for.
IdSet<AttributeId> applyConstraints(const Grammar& grammar, const Equations& equations,
                                    llvm::ArrayRef<SoftConstraint> constraints,
                                    Operations& operations);

} // namespace anoa
