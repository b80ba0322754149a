// Keywords by hashing.
//
// Keywords make most of a scanner's states, and a branch at each of their letters. So a fast
// scanner reads `while` as if it were a name, and then looks it up: one multiplication finds its
// slot, and one masked comparison tells whether it is the keyword in that slot.
//
//   slot = the top `bits` of key(word) * multiplier        (Dietzfelbinger's multiply-shift)
#pragma once

#include "anoa/Automata/Automaton.h"

#include "llvm/ADT/ArrayRef.h"

#include <set>
#include <string>

namespace anoa {

/// What one comparison can cover.
constexpr size_t LongestKeyword = 16;
/// The bit in which the two cases of an ASCII letter differ.
constexpr uint32_t CaseBit = 0x20;

struct Keyword {
  /// In lower case where the case is ignored.
  std::string text;
  /// For each byte, the bits that must match.
  std::string mask;
  /// What the whole automaton accepts it as; NotFinal if only that automaton can tell.
  uint32_t tag = NotFinal;

  void append(char byte, bool ignoresCase) {
    text += byte;
    mask += static_cast<char>(ignoresCase ? ~CaseBit : ~0U);
  }
  bool ignoresCase() const { return mask.find(static_cast<char>(~CaseBit)) != std::string::npos; }
};

/// Where the spellings of `keyword` lead from `starts`. A spelling that is rejected gives nullopt.
std::set<std::optional<uint32_t>> statesAfter(const Dfa& dfa, llvm::ArrayRef<uint32_t> starts,
                                              const Keyword& keyword);

struct KeywordHash {
  enum class Key {
    /// The low five bits of the first byte, which are the slot as they are.
    FirstByte,
    /// `rt::keyword_sample`: three bytes and the length.
    Sample,
    /// `rt::keyword_bits`: all the bytes.
    Whole,
    /// Four bytes and the length, in 32 bits and with no read past the word. This is for C, and
    /// StandIns/Flex/Templates/keywords.in computes the same.
    Portable
  };

  Key key = Key::FirstByte;
  /// Portable only: set in the four bytes, so that case makes no difference.
  uint32_t caseBits = 0;
  uint64_t multiplier = 0;
  unsigned bits = 5;

  uint64_t keyOf(const std::string& word) const;
  size_t slotOfKey(uint64_t value) const;
  size_t slotOf(const std::string& word) const { return slotOfKey(keyOf(word)); }
};

struct KeywordTable {
  static constexpr uint32_t Empty = UINT32_MAX;
  /// Keywords collide here, or the one here has no tag.
  static constexpr uint32_t Unsure = UINT32_MAX - 1;

  std::vector<Keyword> keywords;
  KeywordHash hash;
  /// For each value of the hash, an index of `keywords` or one of the above.
  std::vector<uint32_t> slots;

  /// How many keywords are in no slot of their own.
  size_t unsureCount() const;
};

/// A table with no unsure slot and the cheapest key that gives one; nothing if a bounded search
/// finds none. All `keywords` have tags, and none is longer than LongestKeyword.
std::optional<KeywordTable> hashPerfectly(std::vector<Keyword> keywords);

/// The best table with a Portable key that a bounded search finds.
KeywordTable hashPortably(std::vector<Keyword> keywords);

} // namespace anoa
