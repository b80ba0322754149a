#include "FieldPaths.h"

#include "anoa/Support/Limits.h"

namespace anoa {

bool TreeStudy::isTooLarge(RuleId rule) {
  if (budget.isSpent())
    diagnostics.error({"tree-limit"}, grammar.rules[rule].span,
                      "working out the typed tree passes the limit of {} steps at rule '{}'",
                      limits::TreeSteps, grammar.nameOf(rule));
  return budget.isSpent();
}

std::optional<TreeTypes> findTreeTypes(const Grammar& grammar, Diagnostics& diagnostics) {
  size_t errors = diagnostics.errorCount();
  TreeStudy study{grammar, diagnostics, Budget(limits::TreeSteps)};
  bool isWhole = findFieldPaths(study) && findLadders(study) && buildLabelAutomaton(study) &&
                 (!grammar.hasAst || describeViews(study));
  if (!isWhole || diagnostics.errorCount() != errors)
    return std::nullopt;
  return std::move(study.types);
}

} // namespace anoa
