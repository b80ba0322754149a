// Numbers for values, so that a search can compare and hash its states in a few words.
#pragma once

#include "llvm/ADT/Hashing.h"

#include <cstdint>
#include <unordered_map>
#include <vector>

namespace anoa {

template <class T> class Interner {
public:
  uint32_t intern(T value) {
    auto [entry, isNew] = numbers.try_emplace(std::move(value), values.size());
    if (isNew)
      values.push_back(&entry->first);
    return entry->second;
  }

  /// The reference stays valid.
  const T& operator[](uint32_t number) const { return *values[number]; }
  size_t size() const { return values.size(); }

private:
  struct Hash {
    size_t operator()(const T& value) const {
      if constexpr (requires { value.begin(); })
        return llvm::hash_combine_range(value.begin(), value.end());
      else
        return hash_value(value);
    }
  };

  std::unordered_map<T, uint32_t, Hash> numbers;
  std::vector<const T*> values;
};

} // namespace anoa
