// The states for a lazy repetition and all that follows it in its pattern.
#pragma once

#include "anoa/Automata/Automaton.h"

namespace anoa {

/// States of an NFA.
struct LazyRepetition {
  /// The repetition as if it were greedy, and the state with no arcs in which that ends.
  uint32_t first = 0;
  uint32_t stop = 0;
  /// The rest of the pattern, up to its final state. It does not lead back to `first`.
  uint32_t rest = 0;
};

/// Gives the first of the new states, or nothing if they are too many. On any text, the last place
/// at which they accept is the end of the match. See addRegex for `cutLetter`.
std::optional<uint32_t> addLazyRepetition(Nfa& nfa, LazyRepetition repetition,
                                          std::optional<uint32_t> cutLetter, size_t maxStates);

} // namespace anoa
