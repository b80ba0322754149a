// The rules that have ended in a set, the shortest first. A rule that is built on another is mostly
// longer, and so finds that one at its best.
#ifndef ANOA_RUNTIME_END_QUEUE_H
#define ANOA_RUNTIME_END_QUEUE_H

#include "../support/buffer.h"

namespace anoa::rt {

/// A binary heap. <algorithm> has one, but takes long to compile.
class EndQueue {
public:
  bool empty() const { return heap_.empty(); }
  void clear() { heap_.truncate(0); }

  void push(std::uint32_t origin, std::uint32_t step) {
    std::uint64_t key = std::uint64_t{~origin} << 32 | step;
    std::size_t at = heap_.size();
    for (heap_.push(key); at != 0 && heap_[(at - 1) / 2] > key; at = (at - 1) / 2)
      heap_[at] = heap_[(at - 1) / 2];
    heap_[at] = key;
  }

  /// The step with the latest origin, and of those the earliest.
  std::uint32_t pop() {
    std::uint64_t least = heap_[0], key = heap_.pop();
    std::size_t at = 0;
    for (std::size_t child = 1; child < heap_.size(); at = child, child = 2 * at + 1) {
      child += child + 1 < heap_.size() && heap_[child + 1] < heap_[child];
      if (key <= heap_[child])
        break;
      heap_[at] = heap_[child];
    }
    if (!heap_.empty())
      heap_[at] = key;
    return static_cast<std::uint32_t>(least);
  }

private:
  Buffer<std::uint64_t> heap_;
};

} // namespace anoa::rt

#endif
