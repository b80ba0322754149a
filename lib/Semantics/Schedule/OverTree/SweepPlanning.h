// The parts of a plan of sweeps: what is done in which, when within it, and how a node's path is
// found.
#pragma once

#include "anoa/Semantics/TreePlan.h"

#include <variant>

namespace anoa {

/// Few sweeps, with everything in the latest that it can be, so that the early ones visit few
/// nodes. Or else the attributes that depend on each other and cannot do with one.
std::variant<Partition, Note> divideIntoSweeps(const Grammar& grammar, const Equations& equations,
                                               const TreePlan& plan);

struct PassAssignment {
  /// Without `visited`.
  Sweep sweep;
  /// The rules that cannot do with one visit to each child.
  std::vector<RuleId> failing;
};

/// The earliest pass for each statement and visit of one sweep.
PassAssignment numberPasses(const Equations& equations, const TreePlan& plan,
                            const Partition& partition, unsigned sweep);

/// Gives nothing if the rule needs too many.
std::optional<std::vector<ChildSwitch>> planChildSwitches(const RuleOperations& states);

} // namespace anoa
