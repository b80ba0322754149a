// Follows what one statement may do to a value on to the other statements that use it.
//
//   s : d u { std::sort($d.l.begin(), $d.l.end()); $u.least = $d.l[0]; } ;
//
// The second statement alone is transparent, but the first may change $d.l without updating it. So
// $d.l is exposed, and whatever uses it is opaque. An inherited attribute is one value all the way
// down, since copies of it share their address.
#pragma once

#include "../Statements/Surroundings.h"
#include "anoa/Semantics/Equations.h"

namespace anoa {

/// Marks the exposed variables, and the traits that follow. It may be called again after
/// statements have been added.
void findExposedVariables(const Grammar& grammar, Equations& equations);

/// Once all paths are there: keeps each plan from moving a value that something may point to, and
/// from sharing one that another plan would copy.
void protectExposedValues(const Grammar& grammar, const Surroundings& surroundings,
                          Equations& equations);

} // namespace anoa
