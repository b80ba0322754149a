// The moves of an automaton over bytes, as tables. State s of the Dfa becomes s + 1, and 0 is no
// move.
#pragma once

#include "anoa/Automata/Automaton.h"
#include "anoa/Tables/RowPacker.h"

#include <array>

namespace anoa {

using ByteMoves = std::array<uint32_t, 256>;
ByteMoves movesByByte(const Dfa::State& state);

/// A move is in the state's row, at the byte's class, or else in the row that it falls back on.
struct PackedMoves {
  std::vector<uint32_t> classes;
  uint32_t classCount = 0;
  PackedRows rows;
  std::vector<uint32_t> fallbackBases;
};
PackedMoves packMoves(const Dfa& dfa);

} // namespace anoa
