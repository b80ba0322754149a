// Room for an attribute value that is constructed later, and may lack a default constructor.
#ifndef ANOA_RUNTIME_SLOT_H
#define ANOA_RUNTIME_SLOT_H

#include "check.h"

#include <new>
#include <type_traits>
#include <utility>

namespace anoa::rt {

/// The attributes of a rule that has none.
struct Nothing {};

template <class T>
constexpr bool is_plain = std::is_trivially_copy_constructible_v<T> &&
                          std::is_trivially_destructible_v<T> && std::is_trivially_copyable_v<T>;

/// Like std::optional, but the generator knows when it is full, so a plain value carries no flag
/// and can live in a register. Filling a full slot replaces its value.
template <class T, bool = is_plain<T>> class Slot {
  using Stored = std::remove_const_t<T>;

public:
  Slot() {} // NOLINT(modernize-use-equals-default): the union member must stay unconstructed.

  template <class... Args> void emplace(Args&&... args) {
    ::new (static_cast<void*>(&held)) Stored(std::forward<Args>(args)...);
  }
  void reset() {}
  Stored& operator*() { return held; }
  Stored* operator->() { return &held; }

private:
  union {
    Stored held;
  };
};

template <class T> class Slot<T, false> {
  using Stored = std::remove_const_t<T>;

public:
  Slot() {} // NOLINT(modernize-use-equals-default)
  Slot(Slot&& other) noexcept(std::is_nothrow_move_constructible_v<Stored>) {
    if (other.full)
      emplace(std::move(other.held));
  }
  Slot& operator=(Slot&& other) noexcept(std::is_nothrow_move_constructible_v<Stored>) {
    reset();
    if (other.full)
      emplace(std::move(other.held));
    return *this;
  }
  ~Slot() { reset(); }

  template <class... Args> void emplace(Args&&... args) {
    reset();
    ::new (static_cast<void*>(&held)) Stored(std::forward<Args>(args)...);
    full = true;
  }
  void reset() {
    if (full) {
      full = false;
      held.~Stored();
    }
  }
  Stored& operator*() {
    ANOA_ASSERT(full);
    return held;
  }
  Stored* operator->() {
    ANOA_ASSERT(full);
    return &held;
  }

private:
  union {
    Stored held;
  };
  bool full = false;
};

template <class T> class Slot<T&, false> {
public:
  void emplace(T& target) { held = &target; }
  void reset() {}
  T& operator*() { return *held; }
  T* operator->() { return held; }

private:
  T* held = nullptr;
};

/// The last read of an attribute whose declared type is T. Moving a plain value gains nothing, so
/// that stays an lvalue, as does whatever a reference refers to.
template <class T, class U> constexpr decltype(auto) take(U& value) {
  if constexpr (std::is_reference_v<T> || is_plain<T>)
    return (value);
  else
    return std::move(value);
}

} // namespace anoa::rt

#endif
