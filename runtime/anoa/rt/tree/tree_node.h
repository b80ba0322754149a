// How a tree is stored: one array of nodes in post-order.
//
//   (sum NUM '+' NUM)      NUM '+' NUM sum, with the sizes 1 1 1 4
#ifndef ANOA_RUNTIME_TREE_NODE_H
#define ANOA_RUNTIME_TREE_NODE_H

#include <cstdint>

namespace anoa::rt {

/// The last child of a node is just before it, and each earlier child is just before the subtree
/// of the next: `child - child->size`.
struct TreeNode {
  /// The number of a token, or of a rule with `rule_bit`; and the marks of a repair.
  std::uint32_t symbol;
  /// The nodes of the subtree, this one included.
  std::uint32_t size;
  std::uint32_t begin;
  std::uint32_t end;

  static constexpr std::uint32_t rule_bit = 1U << 31;
  static constexpr std::uint32_t missing_bit = 1U << 30;
  static constexpr std::uint32_t skipped_bit = 1U << 29;
  static constexpr std::uint32_t unfinished_bit = 1U << 28;
  /// The symbol that evaluators see after the last child.
  static constexpr std::uint32_t no_child = unfinished_bit - 1;

  bool is_rule() const { return (symbol & rule_bit) != 0; }
  std::uint32_t number() const { return symbol & (unfinished_bit - 1); }
};

class TreeBuilder;

} // namespace anoa::rt

#endif
