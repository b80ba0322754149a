// What an evaluator should do beyond computing the right values. Each constraint makes some
// statements wait for others, so it is accepted only if that cannot close a cycle.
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

  friend auto operator<=>(const SoftConstraint&, const SoftConstraint&) = default;
};

/// Sorted.
std::vector<SoftConstraint> listSoftConstraints(const Grammar& grammar, const Equations& equations,
                                                const Operations& operations);

/// Fills in the plan's part of each operation. Returns the attributes whose readers must be
/// followed.
IdSet<AttributeId> applyConstraints(const Grammar& grammar, const Equations& equations,
                                    llvm::ArrayRef<SoftConstraint> constraints,
                                    Operations& operations);

} // namespace anoa
