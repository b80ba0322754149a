// Puts the steps between two symbols in an order in which each can run at once.
#pragma once

#include "anoa/Semantics/Equations.h"

namespace anoa {

/// The steps that have a statement. One that reads a final value which these steps complete comes
/// after the last write, and is an ordinary read there. If no order allows that, none changes.
std::vector<PathStep> orderSteps(const Equations& equations, const std::vector<PathStep>& steps);

} // namespace anoa
