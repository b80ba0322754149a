// What the test grammars and their checks share.
#pragma once

#include <atomic>
#include <memory>
#include <string>

/// Move-only, with no default constructor, and counted.
struct Box {
  explicit Box(int number) : content(std::make_unique<int>(number)) { ++alive; }
  Box(Box&& other) noexcept : content(std::move(other.content)) { ++alive; }
  Box& operator=(Box&&) noexcept = default;
  ~Box() { --alive; }

  static inline std::atomic<int> alive{0};
  std::unique_ptr<int> content;
};

inline Box joined(Box left, Box right) {
#if defined(__cpp_exceptions)
  if (*right.content == 13)
    throw 13;
#endif
  return Box(*left.content + *right.content);
}
