#pragma once

#include "../Statements/Surroundings.h"
#include "anoa/Semantics/Equations.h"

namespace anoa {

/// Once a statement has put the address of the scanner's state into an attribute, any code that
/// works on an attribute of that type may reach it.
void followScannerState(const Surroundings& surroundings, Equations& equations);

} // namespace anoa
