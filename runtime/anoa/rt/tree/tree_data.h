// What the nodes of one tree share. It stays in place when the tree moves.
#ifndef ANOA_RUNTIME_TREE_DATA_H
#define ANOA_RUNTIME_TREE_DATA_H

#include "../../diagnostic.h"
#include "../scan/lexeme.h"
#include "parent_index.h"

#include <string_view>

namespace anoa {

/// A match of a `%comment`.
struct Comment {
  std::string_view text;
  Span span;
};

namespace rt {

/// What the numbers in the nodes of a labelled tree stand for.
struct LabelNames {
  /// By kind: a token's own number, or the number of a type's rule plus the count of tokens.
  const std::uint32_t* symbol = nullptr;
  /// By type, from the first: its `#Name`, or "".
  const char* const* alternatives = nullptr;
  /// The fields below this are labels, the same in all rules. Field 0 is "".
  std::uint32_t label_count = 0;
  const char* const* labels = nullptr;
};

/// One field of a node that has many children. Children can only be walked from right to left, so
/// this marks some places to start from.
struct WideField {
  /// A node with more children has these.
  static constexpr std::uint32_t most_children = 24;
  static constexpr std::uint32_t spacing = 8;

  std::uint32_t node;
  std::uint32_t field;
  std::uint32_t count;
  /// Where its marks begin: how far before the node its last match is, and so on leftwards.
  std::uint32_t marks;
};

struct TreeData {
  const TreeNode* nodes = nullptr;
  std::size_t size = 0;
  const char* text = nullptr;
  const Names* names = nullptr;
  /// What a view holds in place of a part that is not there.
  TreeNode absent{};
  mutable ParentIndex parents;

  /// Null unless the tree is labelled.
  const LabelNames* labels = nullptr;
  /// In the order of their nodes.
  Buffer<WideField> wide_fields;
  Buffer<std::uint32_t> marks;

  Buffer<Comment> comments;
  /// For each comment, the edge of the token that it goes with. They never decrease.
  Buffer<std::uint64_t> anchors;

  static constexpr std::uint64_t after(std::size_t end) { return std::uint64_t{end} * 2; }
  static constexpr std::uint64_t before(std::size_t begin) { return after(begin) + 1; }
  static constexpr std::uint64_t at_end = ~std::uint64_t{0} - 1;

  /// Whether comments can go with the node: it is a token, and no line end or empty one.
  bool is_word(const TreeNode& node) const {
    for (std::size_t at = node.begin; !node.is_rule() && at < node.end; ++at)
      if (!is_blank(text[at]))
        return true;
    return false;
  }
  static bool is_blank(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }
};

/// The first element that `is_before` refuses. It takes all before that, and none after.
template <class T, class Test> const T* first_not(const T* low, const T* high, Test is_before) {
  while (low != high) {
    const T* middle = low + (high - low) / 2;
    if (is_before(*middle))
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}
template <class T, class Test> const T* first_not(const Buffer<T>& sorted, Test is_before) {
  return rt::first_not(sorted.begin(), sorted.end(), is_before);
}

} // namespace rt
} // namespace anoa

#endif
