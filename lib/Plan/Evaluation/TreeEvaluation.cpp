#include "anoa/Plan/Evaluation/TreeEvaluation.h"

namespace anoa {

TreeEvaluation planTreeEvaluation(const Grammar& grammar, const Equations& equations,
                                  Diagnostics& diagnostics) {
  TreeEvaluation evaluation{scheduleOverTree(grammar, equations, diagnostics), {}};
  const TreePlan& schedule = evaluation.schedule;
  assert(schedule.sweep.has_value() != schedule.whyNoSweeps.has_value() && "sweeps, or a reason");
  if (schedule.sweep)
    evaluation.code = planSweepCode(grammar, equations, schedule);
  else
    evaluation.code = planTaskCode(grammar, equations, schedule);
  return evaluation;
}

} // namespace anoa
