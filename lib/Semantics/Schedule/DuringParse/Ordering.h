// When two pieces of code must run in the order of the input, though no attribute links them.
// `earlier` is what a walk of the tree meets first. Either may be all that runs within a child.
#pragma once

#include "anoa/Semantics/Equations.h"

namespace anoa {

/// Two effects, or two outputs. No schedule swaps them.
inline bool mustKeepOrder(const Traits& earlier, const Traits& later) {
  return (earlier.isEffect && later.isEffect) || (earlier.isOutput && later.isOutput);
}

/// A user might notice if they were swapped, so only a dependence between attributes does that.
inline bool shouldKeepOrder(const Traits& earlier, const Traits& later) {
  return mustKeepOrder(earlier, later) || (earlier.usesParameter && later.usesParameter) ||
         (earlier.isEffect && (later.usesState || later.mayStop)) ||
         (later.isEffect && (earlier.usesState || earlier.mayStop));
}

/// Whether a statement cannot wait until after the next symbol, within which `within` runs.
inline bool mustPrecedeSymbol(const Traits& statement, const Traits& within) {
  return mustKeepOrder(statement, within) ||
         (statement.isEffect && (within.usesState || statement.feedsScanner));
}

} // namespace anoa
