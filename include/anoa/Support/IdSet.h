// A set of ids below a fixed bound, as a bit vector.
#pragma once

#include "anoa/Support/Id.h"

#include "llvm/ADT/BitVector.h"

#include <algorithm>
#include <cassert>

namespace anoa {

/// Sets that are combined or compared must have the same bound. A default-constructed set has
/// no bound yet, and takes that of the first set that is added to it.
template <class Key> class IdSet {
public:
  IdSet() = default;
  explicit IdSet(size_t bound) : bits(static_cast<unsigned>(bound)) {}

  bool contains(Key id) const { return bits.test(checked(id)); }
  bool empty() const { return bits.none(); }
  size_t size() const { return bits.count(); }
  size_t bound() const { return bits.size(); }
  bool intersects(const IdSet& other) const { return bits.anyCommon(checked(other)); }
  bool isSubsetOf(const IdSet& other) const { return !bits.test(checked(other)); }
  Key front() const {
    assert(!empty() && "an empty set has no least element");
    return Key(static_cast<size_t>(bits.find_first()));
  }
  /// In increasing order.
  auto elements() const {
    return llvm::map_range(bits.set_bits(), [](unsigned i) { return Key(i); });
  }

  void insert(Key id) { bits.set(checked(id)); }
  void erase(Key id) { bits.reset(checked(id)); }
  void clear() { bits.reset(); }
  /// Adds `other`, and says whether that added anything.
  bool absorb(const IdSet& other) {
    if (other.isSubsetOf(*this))
      return false;
    bits |= other.bits;
    return true;
  }

  IdSet& operator|=(const IdSet& other) { return bits |= checked(other), *this; }
  IdSet& operator&=(const IdSet& other) { return bits &= checked(other), *this; }
  IdSet& operator-=(const IdSet& other) { return bits.reset(checked(other)), *this; }
  friend IdSet operator|(IdSet a, const IdSet& b) { return a |= b, a; }
  friend IdSet operator&(IdSet a, const IdSet& b) { return a &= b, a; }
  friend IdSet operator-(IdSet a, const IdSet& b) { return a -= b, a; }

  friend bool operator==(const IdSet& a, const IdSet& b) { return a.bits == a.checked(b); }
  /// An arbitrary total order, for use as a map key.
  friend bool operator<(const IdSet& a, const IdSet& b) {
    return std::ranges::lexicographical_compare(a.bits.getData(), b.bits.getData());
  }
  friend llvm::hash_code hash_value(const IdSet& set) {
    return llvm::hash_value(set.bits.getData());
  }

private:
  unsigned checked(Key id) const {
    assert(id.index() < bound() && "the id is below the set's bound");
    return id.index();
  }
  const llvm::BitVector& checked(const IdSet& other) const {
    assert((bound() == other.bound() || bound() == 0 || other.bound() == 0) &&
           "the sets have the same bound");
    return other.bits;
  }

  llvm::BitVector bits;
};

} // namespace anoa
