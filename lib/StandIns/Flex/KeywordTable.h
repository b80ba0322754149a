// Keywords make most of a scanner's states, and a branch at each of their letters. So the fast path
// reads a word as if it were a name, and then looks it up in a hash table.
//
// This works on the automaton, whatever the rules look like. A state is folded into the state that
// loops over names if all its moves are those of that state, or lead to states that are folded too.
// A word about which the table is unsure, after a collision or because start conditions disagree,
// is left to the slow path, which has the whole automaton.
#pragma once

#include "anoa/Reader/FlexScanner.h"

namespace anoa::flex {

struct KeywordTable {
  static constexpr size_t LongestEntry = 16;

  struct Entry {
    /// A byte fits if it differs from that of `text` in no bit of `mask`.
    std::string text;
    std::string mask;
    /// 0 if unsure.
    uint32_t rule = 0;
  };

  /// The scanner's, with no way left into a folded state.
  Dfa dfa;
  uint32_t nameState = 0;

  /// For each hash, 0 for no keyword, 1 for unsure, or else 2 more than an index of `entries`.
  std::vector<uint32_t> slots;
  std::vector<Entry> entries;
  /// The parameters of the hash, which Templates/keywords.in has too.
  uint32_t caseBits = 0;
  uint32_t multiplier = 0;
  unsigned shift = 0;
};

/// Gives nothing if the table would not pay.
std::optional<KeywordTable> findKeywords(const FlexFile& file, const FlexScanner& scanner);

} // namespace anoa::flex
