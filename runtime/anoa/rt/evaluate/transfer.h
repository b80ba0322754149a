// How a value gets from one attribute to another: the two sides of `$x.a = ...;`, and last reads.
#ifndef ANOA_RUNTIME_TRANSFER_H
#define ANOA_RUNTIME_TRANSFER_H

#include "../support/slot.h"

#include <utility>

namespace anoa::rt {

template <class T, class U, class = void> constexpr bool is_castable = false;
template <class T, class U>
constexpr bool is_castable<T, U, std::void_t<decltype(static_cast<T>(std::declval<U>()))>> = true;

template <class T, class U>
using IfAccepts = std::enable_if_t<is_castable<T, U> || std::is_assignable_v<T&, U>, int>;

/// Constructs the value, or else assigns to a default one, as `std::string` needs for a `char`.
template <class T, class U, IfAccepts<T, U> = 0> void define(Slot<T>& slot, U&& value) {
  if constexpr (std::is_constructible_v<T, U> && !is_plain<T>) {
    slot.emplace(static_cast<U&&>(value));
  } else if constexpr (is_castable<T, U>) {
    slot.emplace(static_cast<T>(static_cast<U&&>(value)));
  } else {
    slot.emplace();
    *slot = static_cast<U&&>(value);
  }
}
/// For what has no type of its own to pass on: `NULL`, or the name of several functions.
template <class T, class... None> void define(Slot<T>& slot, std::remove_cv_t<T>&& value, None...) {
  slot.emplace(std::move(value));
}

/// `value` may be the target itself, moved.
template <class T, class U, IfAccepts<T, U> = 0> void assign(T& target, U&& value) {
  if constexpr (is_castable<T, U>)
    target = static_cast<T>(static_cast<U&&>(value));
  else
    target = static_cast<U&&>(value);
}
template <class T, class... None> void assign(T& target, std::remove_cv_t<T>&& value, None...) {
  target = T(std::move(value));
}

/// A container claims that it can be copied, whatever it holds.
template <class T, class = void> struct Copyable : std::is_copy_constructible<T> {};
template <class T>
struct Copyable<T, std::enable_if_t<!std::is_same_v<typename T::value_type, T>>>
    : std::conjunction<std::is_copy_constructible<T>,
                       Copyable<std::remove_cv_t<typename T::value_type>>> {};
template <class First, class Second>
struct Copyable<std::pair<First, Second>>
    : std::conjunction<Copyable<std::remove_cv_t<First>>, Copyable<Second>> {};

template <class T, class U> void copy_if_able(Slot<T>& slot, U& source) {
  if constexpr (Copyable<T>::value)
    slot.emplace(static_cast<T>(source));
  else
    slot.emplace();
}

template <class T> void fill_if_able(Slot<T>& slot) {
  if constexpr (std::is_default_constructible_v<T>)
    slot.emplace();
}

/// A last read of a value that something may still need.
template <class T, class U> constexpr decltype(auto) spare(U& value) {
  if constexpr (Copyable<T>::value)
    return (value);
  else
    return take<T>(value);
}

/// Bit i says that read i of an expression is an rvalue.
template <unsigned Bits> struct MoveSet {};
using AllMove = MoveSet<~0U>;
/// The expression is the argument of a macro, which may read a value twice.
struct InMacro {};

/// The most reads of which `Test` allows a move. If it allows nothing, the expression is wrong, and
/// the compiler will say why.
template <class Test, unsigned All, unsigned Bits = All> constexpr unsigned movable_reads() {
  if constexpr (std::is_invocable_v<Test, MoveSet<Bits>>)
    return Bits;
  else if constexpr (Bits == 0 || All - Bits >= 255)
    return std::is_invocable_v<Test, MoveSet<0>> ? 0 : All;
  else
    return movable_reads<Test, All, Bits - 1>();
}
template <class Test, unsigned Reads>
using Moves = MoveSet<movable_reads<Test, (Reads < 32 ? (1U << Reads) - 1 : ~0U)>()>;

template <class T, unsigned Read, class U, unsigned Bits>
constexpr decltype(auto) take(U& value, MoveSet<Bits> /*moves*/) {
  if constexpr (((Bits >> (Read % 32)) & 1U) != 0)
    return take<T>(value);
  else
    return (value);
}
template <class T, unsigned Read, class U, unsigned Bits>
constexpr decltype(auto) spare(U& value, MoveSet<Bits> moves) {
  if constexpr (Copyable<T>::value)
    return (value);
  else
    return take<T, Read>(value, moves);
}
template <class T, unsigned Read, class U> constexpr decltype(auto) take(U& value, InMacro /*in*/) {
  return spare<T>(value);
}
template <class T, unsigned Read, class U>
constexpr decltype(auto) spare(U& value, InMacro /*in*/) {
  return spare<T>(value);
}

/// Compiles only for what a reference that is not const can be bound to.
template <class T> void lvalue(T& value);

} // namespace anoa::rt

#endif
