// Where a message about a whole grammar points.
#pragma once

#include "anoa/Grammar/Grammar.h"

#include <cassert>

namespace anoa::course {

/// The name of the first entry rule, which is the one that the constructions start from.
inline Span entrySpan(const Grammar& grammar) {
  assert(!grammar.entries.empty() && "a reader gives no grammar without an entry rule");
  return grammar.rules[grammar.entries[0]].span;
}

} // namespace anoa::course
