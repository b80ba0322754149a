// The two halves of a sweep's plan: when things happen, and how a node's path is found.
#pragma once

#include "anoa/Semantics/TreePlan.h"

namespace anoa {

/// The earliest pass for each statement and visit, without the looks. Gives nothing if some rule
/// cannot do with one visit to each child.
std::optional<SweepPlan> numberPasses(const Equations& equations, const TreePlan& plan);

/// Gives nothing if the rule needs too many.
std::optional<std::vector<Look>> planLooks(const RuleEvents& states);

} // namespace anoa
