// Lays out distinct sets as bits, 16 to a number.
#pragma once

#include "anoa/Support/IdSet.h"

#include <map>

namespace anoa {

class SetPool {
public:
  /// Gives its place in `words`.
  template <class Key> uint32_t add(const IdSet<Key>& set) {
    std::vector<uint32_t> bits((set.bound() + 15) / 16);
    for (Key member : set.elements())
      bits[member.index() / 16] |= 1U << member.index() % 16;
    auto [known, isNew] = places.try_emplace(std::move(bits), words.size());
    if (isNew)
      llvm::append_range(words, known->first);
    return known->second;
  }

  std::vector<uint32_t> words;

private:
  std::map<std::vector<uint32_t>, uint32_t> places;
};

} // namespace anoa
