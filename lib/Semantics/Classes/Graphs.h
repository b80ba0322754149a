// The dependence and sibling graphs, as they are drawn in a textbook.
#pragma once

#include "anoa/Semantics/AttributeClass.h"

namespace anoa {

std::vector<DependenceGraph> drawDependenceGraphs(const Grammar& grammar,
                                                  const Equations& equations);

} // namespace anoa
