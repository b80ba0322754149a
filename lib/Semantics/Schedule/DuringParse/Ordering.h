// When two pieces of code must run in the order of the input, though no attribute links them.
// `earlier` is what a walk of the tree meets first. Either may be all that runs within a child.
#pragma once

#include "anoa/Semantics/Equations.h"

namespace anoa {

/// Two pieces of opaque code, or two outputs. No schedule swaps them.
inline bool mustKeepOrder(const Traits& earlier, const Traits& later) {
  return (earlier.isOpaque && later.isOpaque) || (earlier.isOutput && later.isOutput);
}

/// If one of them stops the evaluation, it shows which came first. So only a dependence between
/// attributes swaps them.
inline bool shouldKeepOrder(const Traits& earlier, const Traits& later) {
  auto isSeenToRun = [](const Traits& traits) {
    return traits.isEffect || (traits.computes && (traits.reports || traits.mayStop));
  };
  return mustKeepOrder(earlier, later) || (earlier.guards && later.computes) ||
         (earlier.mayStop && isSeenToRun(later)) || (later.mayStop && isSeenToRun(earlier));
}

/// Whether a statement cannot wait until after the next symbol, within which `within` runs.
inline bool mustPrecedeSymbol(const Traits& statement, const Traits& within) {
  return mustKeepOrder(statement, within) || (statement.isEffect && statement.feedsScanner);
}

} // namespace anoa
