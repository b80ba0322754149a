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

  // In a labelled tree (labels.h), three things share the place of the number.

  /// The number of a token, or that of a rule's type, which comes after all tokens.
  static constexpr std::uint32_t kind_mask = 0xFFFF;
  /// Which part of its parent the node is. It is 0, or all ones, if no accessor gives it.
  static constexpr std::uint32_t field_shift = 16;
  static constexpr std::uint32_t field_mask = 0x7FF;
  /// The node only stands for the one rule among its children.
  static constexpr std::uint32_t passing_bit = 1U << 27;

  bool is_rule() const { return (symbol & rule_bit) != 0; }
  bool is_missing() const { return (symbol & missing_bit) != 0; }
  bool is_skipped() const { return (symbol & skipped_bit) != 0; }
  /// Only in a tree that is not labelled.
  std::uint32_t number() const { return symbol & (unfinished_bit - 1); }
  bool has_sibling_before(const TreeNode& parent) const {
    return static_cast<std::uint32_t>(&parent - this) + size < parent.size;
  }

  /// 0 for a token.
  std::uint32_t type() const { return is_rule() ? symbol & kind_mask : 0; }
  std::uint32_t field() const { return symbol >> field_shift & field_mask; }
  bool is_passing() const { return (~symbol & (rule_bit | passing_bit)) == 0; }
};

class TreeBuilder;

} // namespace anoa::rt

#endif
