// The states for a pattern with the flag `o`.
#pragma once

#include "anoa/Automata/Automaton.h"

#include "llvm/ADT/DenseSet.h"

namespace anoa {

/// `first` begins the pattern in `nfa`, whose ε arcs are in the order of preference. `lazy` has the
/// states at which a lazy repetition chooses to stop or to go on. Gives the first of the new
/// states, or nothing if they are too many. The last place at which they accept ends the match.
std::optional<uint32_t> addInOrder(Nfa& nfa, uint32_t first, const llvm::DenseSet<uint32_t>& lazy,
                                   size_t maxStates);

} // namespace anoa
