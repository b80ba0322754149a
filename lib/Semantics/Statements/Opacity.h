// What a statement may do beside what Usage.h finds. A statement is transparent if its tokens prove
// that it touches only its own attributes:
//
//   $$.v += std::max($a.v, 0);    transparent, if these are numbers
//   $$.v = next_id();             opaque: a call proves nothing
//   $$.n = $$.scope->size();      opaque: nor does a pointer
//
// Plans may reorder transparent statements, and keep all others in the order written.
#pragma once

#include "OutsideState.h"
#include "Usage.h"

namespace anoa {

struct Opacity {
  /// One for each of Mentions::references.
  std::vector<Touch> touches;
  std::vector<NamedVariable> named;
  bool hasIdentity = false;
};

/// Whether the token is among the arguments of what may be a macro.
bool isInMacro(const Surroundings& surroundings, const StatementTokens& tokens, size_t index);

/// Also completes the traits and the accesses of `usage`. `isCopy` is as in a Statement.
Opacity findOpacity(const Equations& equations, const OutsideState& outside,
                    const StatementTokens& tokens, const Mentions& mentions, bool isCopy,
                    Usage& usage);

} // namespace anoa
