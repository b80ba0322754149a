// What the algorithms of this library share.
#pragma once

#include "anoa/Automata/Automaton.h"

namespace anoa {

/// As `determinize`, but a failure leaves in `result` the subsets found so far, which show the
/// cause.
bool determinizeInto(SubsetDfa& result, const Nfa& nfa, size_t maxStates);

/// Adds an arc on letters above all those in `arcs`, joining it to the last one where it can.
inline void appendArc(std::vector<LetterArc>& arcs, LetterArc arc) {
  if (!arcs.empty() && arcs.back().target == arc.target &&
      arcs.back().letters.high + 1 == arc.letters.low)
    arcs.back().letters.high = arc.letters.high;
  else
    arcs.push_back(arc);
}

} // namespace anoa
