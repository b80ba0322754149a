// A set of ids below a fixed bound, as a bit vector.
#pragma once

#include "anoa/Support/Id.h"

#include "llvm/ADT/BitVector.h"

#include <algorithm>

namespace anoa {

/// Sets that are combined or compared must have the same bound.
template <class Key> class IdSet {
public:
  IdSet() = default;
  explicit IdSet(size_t bound) : bits(static_cast<unsigned>(bound)) {}

  bool contains(Key id) const { return bits.test(id.index()); }
  bool empty() const { return bits.none(); }
  size_t size() const { return bits.count(); }
  size_t bound() const { return bits.size(); }
  bool intersects(const IdSet& other) const { return bits.anyCommon(other.bits); }
  bool isSubsetOf(const IdSet& other) const { return !bits.test(other.bits); }
  /// The least element of a set that is not empty.
  Key front() const { return Key(static_cast<size_t>(bits.find_first())); }
  /// In increasing order.
  auto elements() const {
    return llvm::map_range(bits.set_bits(), [](unsigned i) { return Key(i); });
  }

  void insert(Key id) { bits.set(id.index()); }
  void erase(Key id) { bits.reset(id.index()); }
  void clear() { bits.reset(); }
  /// Adds `other`, and says whether that added anything.
  bool absorb(const IdSet& other) {
    if (other.isSubsetOf(*this))
      return false;
    bits |= other.bits;
    return true;
  }

  IdSet& operator|=(const IdSet& other) { return bits |= other.bits, *this; }
  IdSet& operator&=(const IdSet& other) { return bits &= other.bits, *this; }
  IdSet& operator-=(const IdSet& other) { return bits.reset(other.bits), *this; }
  friend IdSet operator|(IdSet a, const IdSet& b) { return a |= b, a; }
  friend IdSet operator&(IdSet a, const IdSet& b) { return a &= b, a; }
  friend IdSet operator-(IdSet a, const IdSet& b) { return a -= b, a; }

  friend bool operator==(const IdSet& a, const IdSet& b) { return a.bits == b.bits; }
  /// An arbitrary total order, for use as a map key.
  friend bool operator<(const IdSet& a, const IdSet& b) {
    return std::ranges::lexicographical_compare(a.bits.getData(), b.bits.getData());
  }
  friend llvm::hash_code hash_value(const IdSet& set) {
    return llvm::hash_value(set.bits.getData());
  }

private:
  llvm::BitVector bits;
};

} // namespace anoa
