// The runtime's one container. It is smaller to compile than std::vector, and a large one grows
// without being copied.
#ifndef ANOA_RUNTIME_BUFFER_H
#define ANOA_RUNTIME_BUFFER_H

#include "check.h"

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#if defined(__GNUC__)
#define ANOA_COLD __attribute__((cold, noinline))
#define ANOA_NOINLINE __attribute__((noinline))
#else
#define ANOA_COLD
#define ANOA_NOINLINE
#endif

namespace anoa::rt {

[[noreturn]] ANOA_COLD inline void out_of_memory() {
#if defined(__cpp_exceptions)
  throw std::bad_alloc();
#else
  std::abort();
#endif
}

#if defined(__linux__) && defined(__GNUC__)
// Declared here because <sys/mman.h> has macros that could be the names of a grammar's tokens.
int advise_memory(void* begin, std::size_t bytes, int advice) __asm__("madvise");

/// Filling a large tree takes longer in faults on small pages than in parsing.
inline void prefer_large_pages(void* data, std::size_t bytes) {
  constexpr int madv_hugepage = 14;
  std::size_t into_page = reinterpret_cast<std::uintptr_t>(data) % 4096;
  if (bytes >= std::size_t{4} << 20)
    advise_memory(static_cast<char*>(data) - into_page, into_page + bytes, madv_hugepage);
}
#else
inline void prefer_large_pages(void*, std::size_t) {}
#endif

/// Gives `data` room for at least `wanted` elements, and returns the new place. Elements are
/// indexed with 32 bits, of which the highest values stay free to mean "none".
ANOA_COLD inline void* grow(void* data, std::size_t& capacity, std::size_t wanted,
                            std::size_t element_size) {
  std::size_t most = static_cast<std::size_t>(-1) / 2 / element_size;
  most = most < 0xFFFFFFF0 ? most : 0xFFFFFFF0;
  std::size_t count = wanted < most / 2 ? 2 * wanted + 16 : most;
  void* grown = wanted <= most ? std::realloc(data, count * element_size) : nullptr;
  if (!grown)
    out_of_memory();
  prefer_large_pages(grown, count * element_size);
  capacity = count;
  return grown;
}

/// An array of trivially copyable elements.
template <class T> class Buffer {
public:
  Buffer() = default;
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { std::free(static_cast<void*>(data_)); }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  T& operator[](std::size_t index) const {
    ANOA_ASSERT(index < size_);
    return data_[index];
  }
  T& back() const {
    ANOA_ASSERT(size_ != 0);
    return data_[size_ - 1];
  }

  void push(T element) {
    if (size_ == capacity_)
      reserve(size_ + 1);
    data_[size_++] = element;
  }
  T pop() {
    ANOA_ASSERT(size_ != 0);
    return data_[--size_];
  }
  void truncate(std::size_t count) {
    ANOA_ASSERT(count <= size_);
    size_ = count;
  }
  /// New elements are not initialized.
  void resize(std::size_t count) {
    if (count > capacity_)
      reserve(count);
    size_ = count;
  }
  /// Makes the contents `count` elements whose bytes are all zero.
  void zero(std::size_t count) {
    resize(count);
    if (count != 0)
      std::memset(static_cast<void*>(data_), 0, count * sizeof(T));
  }
  /// Moves the elements from `from` on so that they start at `to`, opening or closing a gap.
  void slide(std::size_t from, std::size_t to) {
    ANOA_ASSERT(from <= size_);
    std::size_t count = size_ - from;
    resize(to + count);
    if (count != 0)
      std::memmove(data_ + to, data_ + from, count * sizeof(T));
  }

private:
  // `capacity` is a local so that no member's address escapes, and they can stay in registers.
  void reserve(std::size_t count) {
    std::size_t capacity = 0;
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the elements may be pointers
    data_ = static_cast<T*>(grow(static_cast<void*>(data_), capacity, count, sizeof(T)));
    capacity_ = capacity;
  }
  template <class U> static void exchange(U& a, U& b) {
    U old = a;
    a = b;
    b = old;
  }
  void swap(Buffer& other) noexcept {
    exchange(data_, other.data_);
    exchange(size_, other.size_);
    exchange(capacity_, other.capacity_);
  }

  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

} // namespace anoa::rt

#endif
