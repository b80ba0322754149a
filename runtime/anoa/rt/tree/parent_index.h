// A node's parent, in an array that has no pointer to it.
//
// In post-order it is the first later node whose subtree begins at or before this one. So that the
// search can pass over long lists, level 1 has the least such beginning of each 32 nodes, level 2
// that of each 32 entries of level 1, and so on (a range minimum tree). They are filled in when a
// search first needs them.
#ifndef ANOA_RUNTIME_PARENT_INDEX_H
#define ANOA_RUNTIME_PARENT_INDEX_H

#include "../support/buffer.h"
#include "tree_node.h"

#include <atomic>

namespace anoa::rt {

class ParentIndex {
public:
  /// Takes the memory, and does not touch it.
  void prepare(std::size_t size) {
    if (size > most_without_levels)
      least_.resize(size / (fan - 1) + most_levels);
  }

  /// `node` is not the root. Threads may call this at the same time.
  std::size_t find(const TreeNode* nodes, std::size_t size, std::size_t node) {
    ANOA_ASSERT(node + 1 < size);
    for (std::size_t at = node + 1;; ++at) {
      if (first_of(nodes, at) <= node)
        return at;
      if (at - node >= fan && !least_.empty() && is_ready(nodes, size))
        return search(nodes, size, node, at);
    }
  }

private:
  static constexpr std::size_t fan = 32;
  static constexpr std::size_t most_levels = 8;
  static constexpr std::size_t most_without_levels = 512;
  enum State { empty, filling, filled };

  static std::uint32_t first_of(const TreeNode* nodes, std::size_t at) {
    return static_cast<std::uint32_t>(at + 1 - nodes[at].size);
  }

  /// False while another thread fills the levels.
  bool is_ready(const TreeNode* nodes, std::size_t size) {
    State state = state_.load(std::memory_order_acquire);
    if (state != empty || !state_.compare_exchange_strong(state, filling))
      return state == filled;
    for (std::size_t below = 0, to = 0, count = size; count > 1; count = (count + fan - 1) / fan) {
      std::size_t level = to;
      for (std::size_t i = 0; i < count; ++i) {
        std::uint32_t first = level == 0 ? first_of(nodes, i) : least_[below + i];
        if (i % fan == 0)
          least_[to++] = first;
        else if (first < least_[to - 1])
          least_[to - 1] = first;
      }
      below = level;
    }
    state_.store(filled, std::memory_order_release);
    return true;
  }

  /// Goes right and up until an entry holds the parent, as the root's always does, and then down.
  std::size_t search(const TreeNode* nodes, std::size_t count, std::size_t node,
                     std::size_t at) const {
    std::size_t starts[most_levels + 1] = {};
    for (std::size_t level = 1; level < most_levels; ++level)
      starts[level + 1] = starts[level] + (count = (count + fan - 1) / fan);
    std::size_t level = 0;
    auto has_parent = [&] {
      return (level == 0 ? first_of(nodes, at) : least_[starts[level] + at]) <= node;
    };
    while (!has_parent())
      for (++at; at % fan == 0; at /= fan)
        ++level;
    while (level != 0)
      for (--level, at *= fan; !has_parent();)
        ++at;
    return at;
  }

  Buffer<std::uint32_t> least_;
  std::atomic<State> state_{empty};
};

} // namespace anoa::rt

#endif
