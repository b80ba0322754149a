#include "anoa/Automata/Keywords.h"

#include "anoa/Automata/Words.h"
#include "anoa/rt/scan/bytes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

#include <cassert>
#include <random>

namespace anoa {
namespace {

using HashKey = KeywordHash::Key;

struct HashSearch {
  unsigned leastBits = 0;
  unsigned mostBits = 0;
  /// For each size.
  unsigned attempts = 0;
};

/// Counts the keywords that a hash leaves unsure.
class CollisionCounter {
public:
  explicit CollisionCounter(const KeywordTable& table)
      : keywords(table.keywords), slots(size_t{1} << table.hash.bits) {
    for (const Keyword& keyword : keywords)
      keys.push_back(table.hash.keyOf(keyword.text));
  }

  /// Stops counting once it is past `most`.
  size_t count(const KeywordHash& hash, size_t most) {
    ++round;
    size_t unsure = 0;
    for (size_t index = 0; index < keys.size() && unsure <= most; ++index) {
      Slot& slot = slots[hash.slotOfKey(keys[index])];
      bool isTaken = slot.round == round;
      unsure += isTaken && slot.isSure; // The keyword that was there first.
      slot = {round, !isTaken && keywords[index].tag != NotFinal};
      unsure += !slot.isSure;
    }
    return unsure;
  }

private:
  /// Is empty unless it was filled in this round.
  struct Slot {
    unsigned round = 0;
    bool isSure = false;
  };

  llvm::ArrayRef<Keyword> keywords;
  std::vector<uint64_t> keys;
  std::vector<Slot> slots;
  unsigned round = 0;
};

/// Tries random odd multipliers on ever larger tables, until one is perfect. Failing that, it takes
/// the best for the largest table.
template <class Engine> void chooseMultiplier(KeywordTable& table, HashSearch search) {
  Engine random; // NOLINT: the same bytes on every run are the point.
  KeywordHash& hash = table.hash;
  std::pair<size_t, uint64_t> best{SIZE_MAX, 0};
  for (unsigned bits = search.leastBits; bits <= search.mostBits && best.first != 0; ++bits) {
    hash.bits = bits;
    best = {SIZE_MAX, 0};
    CollisionCounter counter(table);
    for (unsigned attempt = 0; attempt < search.attempts && best.first != 0; ++attempt) {
      hash.multiplier = random() | 1;
      best = std::min(best, {counter.count(hash, best.first), hash.multiplier});
    }
  }
  hash.multiplier = best.second;
}

void fillSlots(KeywordTable& table) {
  table.slots.assign(size_t{1} << table.hash.bits, KeywordTable::Empty);
  for (auto [index, keyword] : llvm::enumerate(table.keywords)) {
    uint32_t& slot = table.slots[table.hash.slotOf(keyword.text)];
    slot = slot == KeywordTable::Empty && keyword.tag != NotFinal ? index : KeywordTable::Unsure;
  }
}

bool hasDistinctKeys(const KeywordTable& table) {
  std::set<uint64_t> seen;
  return llvm::all_of(table.keywords, [&](const Keyword& keyword) {
    return seen.insert(table.hash.keyOf(keyword.text)).second;
  });
}

} // namespace

std::set<std::optional<uint32_t>> statesAfter(const Dfa& dfa, llvm::ArrayRef<uint32_t> starts,
                                              const Keyword& keyword) {
  std::set<std::optional<uint32_t>> states(starts.begin(), starts.end());
  for (auto [byte, mask] : llvm::zip_equal(keyword.text, keyword.mask))
    for (std::optional<uint32_t> state : std::exchange(states, {}))
      for (int spelling : {+byte, byte & mask})
        states.insert(state ? step(dfa, *state, static_cast<unsigned char>(spelling)) : state);
  return states;
}

uint64_t KeywordHash::keyOf(const std::string& word) const {
  assert(!word.empty() && "no match is empty");
  // The runtime reads eight bytes at a time.
  std::vector<unsigned char> bytes(word.begin(), word.end());
  bytes.resize(word.size() + 8);
  uint32_t size = word.size();
  switch (key) {
  case Key::FirstByte: return bytes[0] & 0x1F;
  case Key::Sample: return rt::keyword_sample(bytes.data(), bytes.data() + size);
  case Key::Whole: return rt::keyword_bits(bytes.data(), bytes.data() + size);
  case Key::Portable: break;
  }
  uint32_t sample = bytes[0] | bytes[size > 1] << 8U | bytes[size / 2] << 16U |
                    uint32_t{bytes[size - 1]} << 24U | caseBits;
  return static_cast<uint32_t>(sample + size * 0x9E3779B1U);
}

size_t KeywordHash::slotOfKey(uint64_t value) const {
  if (key == Key::FirstByte)
    return value;
  assert(bits > 0 && bits < 32 && "the shift is less than the width");
  uint64_t product = value * multiplier;
  return key == Key::Portable ? static_cast<uint32_t>(product) >> (32 - bits)
                              : product >> (64 - bits);
}

size_t KeywordTable::unsureCount() const {
  return keywords.size() - llvm::count_if(slots, [](uint32_t slot) { return slot < Unsure; });
}

std::optional<KeywordTable> hashPerfectly(std::vector<Keyword> keywords) {
  assert(llvm::all_of(keywords,
                      [](const Keyword& word) { return word.text.size() <= LongestKeyword; }) &&
         "two words of eight bytes cover a keyword");
  // With n*n/16 slots, about one multiplier in 3,000 is perfect, and with eight times as many, one
  // in three.
  size_t count = keywords.size();
  unsigned bits = llvm::Log2_64_Ceil(count * count / 16 + count + 1);
  KeywordTable table{std::move(keywords), {}, {}};
  for (HashKey key : {HashKey::FirstByte, HashKey::Sample, HashKey::Whole}) {
    table.hash.key = key;
    if (!hasDistinctKeys(table))
      continue;
    if (key != HashKey::FirstByte)
      chooseMultiplier<std::mt19937_64>(table, {bits, bits + 3, 4000});
    fillSlots(table);
    if (table.unsureCount() == 0)
      return table;
  }
  return std::nullopt;
}

KeywordTable hashPortably(std::vector<Keyword> keywords) {
  assert(!keywords.empty() && "a table has keywords");
  constexpr unsigned MostBits = 14;
  unsigned bits = std::min(llvm::Log2_64_Ceil(8 * keywords.size()), MostBits);
  KeywordTable table{std::move(keywords), {.key = HashKey::Portable}, {}};
  if (llvm::any_of(table.keywords, [](const Keyword& word) { return word.ignoresCase(); }))
    table.hash.caseBits = CaseBit * 0x01010101U;
  chooseMultiplier<std::mt19937>(table, {bits, bits, 1000});
  fillSlots(table);
  return table;
}

} // namespace anoa
