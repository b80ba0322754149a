// A distinct index type for each kind of thing, and the flat array that it indexes.
#pragma once

#include "llvm/ADT/DenseMapInfo.h"
#include "llvm/ADT/Hashing.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <cassert>
#include <compare>
#include <cstdint>
#include <vector>

namespace anoa {

/// A default-constructed id names nothing, and converts to false.
template <class Tag> class Id {
public:
  constexpr Id() = default;
  constexpr explicit Id(size_t index) : value(static_cast<uint32_t>(index)) {}

  constexpr uint32_t index() const { return value; }
  constexpr explicit operator bool() const { return value != UINT32_MAX; }
  friend constexpr auto operator<=>(Id, Id) = default;
  friend llvm::hash_code hash_value(Id id) { return llvm::hash_value(id.value); }

private:
  uint32_t value = UINT32_MAX;
};

template <class Key, class T> class IdVector : public std::vector<T> {
  using Base = std::vector<T>;

public:
  using Base::Base;

  decltype(auto) operator[](Key id) { return Base::operator[](checked(id)); }
  decltype(auto) operator[](Key id) const { return Base::operator[](checked(id)); }

  Key add(T element) {
    Base::push_back(std::move(element));
    return Key(Base::size() - 1);
  }

  /// The ids present now; elements added during the loop are not visited.
  auto ids() const {
    return llvm::map_range(llvm::seq<size_t>(0, Base::size()), [](size_t i) { return Key(i); });
  }

private:
  size_t checked(Key id) const {
    assert(id.index() < Base::size() && "the id names an element of this vector");
    return id.index();
  }
};

} // namespace anoa

template <class Tag> struct llvm::DenseMapInfo<anoa::Id<Tag>> {
  using Key = anoa::Id<Tag>;
  static Key getEmptyKey() { return Key(UINT32_MAX - 1); }
  static Key getTombstoneKey() { return Key(UINT32_MAX - 2); }
  static unsigned getHashValue(Key id) { return id.index() * 37U; }
  static bool isEqual(Key a, Key b) { return a == b; }
};
