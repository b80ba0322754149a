// Whether a statement is transparent: its tokens prove that it touches only its own variables.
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
  /// It has only self-contained values, and the standard library's functions of them.
  bool isAmongValues = false;
  /// It is `$$.items = {};` or `$$.next = nullptr;`, which run no code of the user's.
  bool givesEmptyValue = false;
  /// As in a Statement.
  bool hasIdentity = false;
};

Opacity findOpacity(const Equations& equations, const OutsideState& outside,
                    const StatementTokens& tokens, const Mentions& mentions, const Usage& usage);

} // namespace anoa
