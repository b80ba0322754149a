// What an evaluator should do beyond computing the right values. Each wish makes some statements
// wait for others, so it is granted only if that cannot close a cycle.
#pragma once

#include "anoa/Semantics/Events.h"

namespace anoa {

struct Wish {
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
  std::pair<bool, uint32_t> remoteness;
  VariableId variable;
  StatementId guard;
  StatementId follower;

  friend auto operator<=>(const Wish&, const Wish&) = default;
};

/// Sorted.
std::vector<Wish> listWishes(const Grammar& grammar, const Equations& equations,
                             const Events& events);

/// Fills in the plan's part of each event. Returns the attributes whose readers must be followed.
IdSet<AttributeId> grantWishes(const Grammar& grammar, const Equations& equations,
                               llvm::ArrayRef<Wish> wishes, Events& events);

} // namespace anoa
