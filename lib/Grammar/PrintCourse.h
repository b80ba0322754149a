// What printExpr and printRule give for a grammar that prints in the course's notation.
#pragma once

#include "anoa/Grammar/Print.h"

namespace anoa {

std::string printCourseExpr(const Grammar& grammar, ExprId expr);
/// The rule must not be drawn.
std::string printCourseRule(const Grammar& grammar, RuleId rule);

} // namespace anoa
