// Keeps large attribute values off the machine's stack, where generated functions would otherwise
// hold several each.
#ifndef ANOA_RUNTIME_LOCAL_H
#define ANOA_RUNTIME_LOCAL_H

#include "buffer.h"
#include "slot.h"

namespace anoa::rt {

#if defined(__GNUC__) && !defined(__OPTIMIZE__)
/// Here each copy of a value has a place of its own in a frame, and speed matters little.
constexpr std::size_t largest_local = 128;
#else
/// Copying a value of more bytes than this takes longer than allocating room for it.
constexpr std::size_t largest_local = 1024;
#endif

template <class T> constexpr bool is_large = sizeof(Slot<T>) > largest_local;

/// A Slot that is allocated when it is first used, and then never moves.
template <class T> class HeapSlot {
public:
  HeapSlot() = default;
  HeapSlot(HeapSlot&& other) noexcept : slot_(std::exchange(other.slot_, nullptr)) {}
  HeapSlot& operator=(HeapSlot&&) = delete;
  ~HeapSlot() { delete slot_; }

  // NOLINTNEXTLINE(google-explicit-constructor): equations take a Slot.
  operator Slot<T>&() { return slot(); }
  template <class... Args> void emplace(Args&&... args) {
    slot().emplace(std::forward<Args>(args)...);
  }
  auto& operator*() {
    ANOA_ASSERT(slot_ != nullptr);
    return **slot_;
  }
  auto* operator->() { return slot().operator->(); }

private:
  Slot<T>& slot() { return *(slot_ ? slot_ : slot_ = new Slot<T>); }

  Slot<T>* slot_ = nullptr;
};

/// What a generated function declares in place of a Slot.
template <class T> using Local = std::conditional_t<is_large<T>, HeapSlot<T>, Slot<T>>;

/// Converts to what `make` returns, which is thus built in its final place.
template <class Values, class Make> struct Deferred {
  Make make;
  // NOLINTNEXTLINE(google-explicit-constructor)
  operator Values() const { return make(); }
};

/// `Values{members...}`, to construct another from within the same expression. A large one needs
/// no temporary.
template <class Values, class... Members> auto gather(Members&&... members) {
  if constexpr (is_large<Values>) {
    auto make = [&] { return Values{static_cast<Members&&>(members)...}; };
    return Deferred<Values, decltype(make)>{make};
  } else {
    return Values{static_cast<Members&&>(members)...};
  }
}

} // namespace anoa::rt

#endif
