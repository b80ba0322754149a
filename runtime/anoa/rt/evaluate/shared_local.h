// A C++ local that several statements use, each in a function of its own. Its type may have no
// name, so the box that holds it knows none. The function that declares it returns a Declared, and
// the others find the type there.
#ifndef ANOA_RUNTIME_SHARED_LOCAL_H
#define ANOA_RUNTIME_SHARED_LOCAL_H

#include "../support/check.h"

#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>

namespace anoa::rt {

/// Never moves, so the local needs no constructor for that, and pointers to it stay good.
class SharedLocal {
public:
  SharedLocal() {} // NOLINT(modernize-use-equals-default): this leaves the room unwritten.
  SharedLocal(const SharedLocal&) = delete;
  SharedLocal& operator=(const SharedLocal&) = delete;
  ~SharedLocal() { end(); }

  void* allocate(std::size_t size, std::size_t alignment) {
    if (size <= sizeof room_ && alignment <= alignof(std::max_align_t))
      return room_;
    auto* block = static_cast<unsigned char*>(heap_ = ::operator new(size + alignment));
    return block + (alignment - reinterpret_cast<std::size_t>(block) % alignment) % alignment;
  }
  /// Takes over what has been constructed in that room.
  template <class T> T& keep(T* made) {
    if constexpr (!std::is_trivially_destructible_v<T>)
      destroy_ = [](void* object) { static_cast<T*>(object)->~T(); };
    object_ = address(*made);
    return refer_to(*made);
  }
  /// For a reference to `T`, or to `auto`. It keeps a temporary alive, as the reference would.
  template <class T = void, class U> auto& bind(U&& value) {
    using Target = std::conditional_t<std::is_void_v<T>, std::remove_reference_t<U>, T>;
    constexpr bool is_same_object = std::is_convertible_v<std::remove_reference_t<U>*, Target*>;
    if constexpr (std::is_lvalue_reference_v<U> && is_same_object) {
      return refer_to<Target>(value);
    } else {
      using Kept = std::conditional_t<is_same_object, std::remove_reference_t<U>, Target>;
      void* room = allocate(sizeof(Kept), alignof(Kept));
      return refer_to<Target>(keep(::new (room) Kept(static_cast<U&&>(value))));
    }
  }
  template <class T = void, class Make> auto& bind_result(Make make) {
    using Result = decltype(make());
    using Target = std::conditional_t<std::is_void_v<T>, std::remove_reference_t<Result>, T>;
    if constexpr (!std::is_convertible_v<std::remove_reference_t<Result>*, Target*>) {
      return bind<T>(make());
    } else if constexpr (std::is_reference_v<Result>) {
      auto&& result = make();
      return refer_to<Target>(result);
    } else {
      void* room = allocate(sizeof(Result), alignof(Result));
      return refer_to<Target>(keep(::new (room) Result(make())));
    }
  }

  void end() {
    if (destroy_)
      std::exchange(destroy_, nullptr)(object_);
    if (heap_)
      ::operator delete(std::exchange(heap_, nullptr));
  }
  void* object() const {
    ANOA_ASSERT(named_ != nullptr);
    return named_;
  }

private:
  template <class T> static void* address(T& object) {
    return const_cast<char*>(&reinterpret_cast<const volatile char&>(object));
  }
  template <class T> T& refer_to(T& object) {
    named_ = address(object);
    return object;
  }

  void* object_ = nullptr;
  /// What the name stands for: `object_`, a base class of it, or what a reference refers to.
  void* named_ = nullptr;
  void (*destroy_)(void*) = nullptr;
  void* heap_ = nullptr;
  alignas(std::max_align_t) unsigned char room_[48];
};

/// Lets `new` make an array as one object.
template <class Array> struct Whole {
  Array all;
};

template <class... Types> struct Declared {};
template <class... Types> Declared<Types...> declared(Types&... /*locals*/) { return {}; }

template <std::size_t Position, class First, class... Rest>
struct TypeAt : TypeAt<Position - 1, Rest...> {};
template <class First, class... Rest> struct TypeAt<0, First, Rest...> {
  using Type = First;
};

/// The local at `Position` among those that `declarer` declares.
template <std::size_t Position, class... Types, class Equations, class... Parameters>
auto& shared_local(Declared<Types...> (Equations::* /*declarer*/)(Parameters...),
                   SharedLocal& box) {
  return *static_cast<typename TypeAt<Position, Types...>::Type*>(box.object());
}

} // namespace anoa::rt

inline void* operator new(std::size_t size, anoa::rt::SharedLocal& box) {
  return box.allocate(size, alignof(std::max_align_t));
}
inline void* operator new(std::size_t size, std::align_val_t alignment,
                          anoa::rt::SharedLocal& box) {
  return box.allocate(size, static_cast<std::size_t>(alignment));
}
// If a constructor throws, the box still frees the room.
inline void operator delete(void* /*room*/, anoa::rt::SharedLocal& /*box*/) {}
inline void operator delete(void* /*room*/, std::align_val_t /*alignment*/,
                            anoa::rt::SharedLocal& /*box*/) {}

#endif
