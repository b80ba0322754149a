// Memory for objects that never move, and all go at once.
#ifndef ANOA_RUNTIME_ARENA_H
#define ANOA_RUNTIME_ARENA_H

#include "buffer.h"

#include <type_traits>

namespace anoa::rt {

class Arena {
public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() {
    while (!objects_.empty()) {
      Object object = objects_.pop();
      object.destroy(object.place);
    }
    for (void* block : blocks_)
      std::free(block);
  }

  void* allocate(std::size_t bytes, std::size_t alignment) {
    ANOA_ASSERT(alignment != 0 && (alignment & (alignment - 1)) == 0);
    if (bytes + alignment > room_)
      add_block(bytes + alignment);
    std::size_t padding = (0 - reinterpret_cast<std::uintptr_t>(next_)) & (alignment - 1);
    next_ += padding + bytes;
    room_ -= padding + bytes;
    return next_ - bytes;
  }

  /// The arena destroys it. Its default constructor must acquire nothing.
  template <class T> T* make() {
    T* made = ::new (allocate(sizeof(T), alignof(T))) T;
    if constexpr (!std::is_trivially_destructible_v<T>)
      objects_.push({made, [](void* place) { static_cast<T*>(place)->~T(); }});
    return made;
  }

private:
  struct Object {
    void* place;
    void (*destroy)(void*);
  };

  ANOA_COLD void add_block(std::size_t least) {
    blocks_.push(nullptr);
    // `grow` gives twice what is asked for, so blocks double from 2 KB to 32 MB.
    std::size_t usual = std::size_t{1024} << (blocks_.size() < 15 ? blocks_.size() - 1 : 14);
    blocks_.back() = grow(nullptr, room_, least + usual, 1);
    next_ = static_cast<char*>(blocks_.back());
  }

  Buffer<Object> objects_;
  Buffer<void*> blocks_;
  char* next_ = nullptr;
  std::size_t room_ = 0;
};

} // namespace anoa::rt

#endif
