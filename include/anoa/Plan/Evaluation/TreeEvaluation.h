// All that is decided about evaluating the equations over a finished tree: when each statement
// runs, and the code that makes it so.
#pragma once

#include "anoa/Plan/Evaluation/SweepCode.h"
#include "anoa/Plan/Evaluation/TaskCode.h"

#include <variant>

namespace anoa {

struct TreeEvaluation {
  TreePlan schedule;
  /// SweepCode if the schedule has sweeps.
  std::variant<SweepCode, TaskCode> code;
};

/// The grammar must not be circular.
TreeEvaluation planTreeEvaluation(const Grammar& grammar, const Equations& equations,
                                  Diagnostics& diagnostics);

} // namespace anoa
