// Makes a Tree, children first, in the order in which a parser finishes them.
#ifndef ANOA_RUNTIME_TREE_BUILDER_H
#define ANOA_RUNTIME_TREE_BUILDER_H

#include "../../tree.h"

namespace anoa::rt {

class EditLog;

/// Note `size()` where a rule starts, add its tokens and rules, and `close` it.
class TreeBuilder {
public:
  /// The longest text whose offsets fit in a node. The runtime's parsers report a longer one,
  /// so generated code just returns failure and leaves the message to them.
  static constexpr std::size_t max_input = 0xFFFFFFFF;

  std::size_t size() const { return nodes_.size(); }
  const TreeNode& operator[](std::size_t index) const { return nodes_[index]; }
  void truncate(std::size_t count) { nodes_.truncate(count); }

  void leaf(std::uint32_t token, std::size_t begin, std::size_t end) {
    ANOA_ASSERT(begin <= end && end <= max_input);
    nodes_.push({token, 1, static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)});
  }

  /// Adds a node of `rule` whose descendants are the nodes from `first` on.
  void close(std::uint32_t rule, std::size_t first) {
    ANOA_ASSERT(first <= size());
    std::uint32_t end = nodes_.empty() ? 0 : nodes_.back().end;
    nodes_.push({rule | TreeNode::rule_bit, static_cast<std::uint32_t>(size() - first + 1),
                 begin_from(first, end), end});
  }

  /// Where the first token from node `first` on begins. Only empty rules can come before it.
  std::uint32_t begin_from(std::size_t first, std::uint32_t otherwise) const {
    for (; first < size(); ++first)
      if (!nodes_[first].is_rule())
        return nodes_[first].begin;
    return otherwise;
  }

  /// Once the root is closed. The text and the names must outlive the tree.
  Tree finish(std::string_view text, const Names& names) {
    ANOA_ASSERT(!nodes_.empty() && nodes_.back().is_rule() && nodes_.back().size == size());
    return {nodes_, text, names};
  }

  /// Where scanner actions also log their edits, if comments are to be found.
  EditLog* edits = nullptr;

private:
  Buffer<TreeNode> nodes_;
};

} // namespace anoa::rt

#endif
