// What a statement may do to each value that it mentions, and where it may leave its address.
//
//   auto it = $x.v.begin();       a local may now point into $x.v
//   $y.scope = wrap($x.names);    so may an attribute, if it is a pointer
#pragma once

#include "Touch.h"
#include "Usage.h"

namespace anoa {

/// Whether the token is among the arguments of what may be a macro.
bool isInMacro(const Surroundings& surroundings, const StatementTokens& tokens, size_t index);

/// One for each of Mentions::references. Also sets what the accesses of `usage` say of the same.
/// `isAmongValues` is as for touchOf.
std::vector<Touch> findTouches(const Equations& equations, const Surroundings& surroundings,
                               const StatementTokens& tokens, const Mentions& mentions,
                               bool isAmongValues, bool isCopy, Usage& usage);

} // namespace anoa
