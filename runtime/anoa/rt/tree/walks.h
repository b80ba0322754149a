// The ranges that `Node::preorder` and `Node::postorder` give.
#ifndef ANOA_RUNTIME_WALKS_H
#define ANOA_RUNTIME_WALKS_H

#include "tree_data.h"

// For the iterator tags, which is far less to compile than <iterator>.
#include <vector>

namespace anoa::rt {

/// What the runtime may do with a Node or a Tree, and a user may not.
struct TreeAccess {
  template <class Node> static Node make(const TreeNode* raw, const TreeData* data) {
    return {raw, data};
  }
  template <class Node> static const TreeNode* raw(const Node& node) { return node.node_; }
  template <class Node> static std::uint32_t number(const Node& node) { return node.number(); }
  template <class NodeOrTree> static auto& data(NodeOrTree& owner) { return *owner.data_; }
  template <class Tree> static Buffer<TreeNode>& nodes(Tree& tree) { return tree.nodes_; }
};

/// Selects the constructor of a view that takes its node on trust.
struct Unchecked {};

/// A subtree is a stretch of the array, so this order needs no memory.
class PostorderCursor {
public:
  explicit PostorderCursor(const TreeNode* root) : at(root + 1 - root->size), root_(root) {}
  void advance() { at = at == root_ ? nullptr : at + 1; }

  /// Null at the end.
  const TreeNode* at;

private:
  const TreeNode* root_;
};

class PreorderCursor {
public:
  explicit PreorderCursor(const TreeNode* root) : at(root) {}
  void advance() {
    for (std::size_t back = 1; back < at->size; back += (at - back)->size)
      pending_.push(at - back);
    at = pending_.empty() ? nullptr : pending_.pop();
  }

  const TreeNode* at;

private:
  /// The next is last.
  Buffer<const TreeNode*> pending_;
};

/// The nodes of a subtree, or those that are an `Item`. It can be gone through once.
template <class Cursor, class Node, class Item> class Walk {
public:
  class iterator {
  public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Item;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = Item;

    /// What `*at++` reads.
    struct Passed {
      Item item;
      Item operator*() const { return item; }
    };

    iterator() = default;
    explicit iterator(Walk* walk) : walk_(walk) {}

    Item operator*() const {
      if constexpr (std::is_same_v<Item, Node>)
        return walk_->current();
      else
        return Item(Unchecked{}, walk_->current());
    }
    iterator& operator++() {
      walk_->cursor_.advance();
      walk_->pass_others();
      return *this;
    }
    Passed operator++(int) {
      Passed passed{**this};
      ++*this;
      return passed;
    }
    bool operator==(iterator other) const { return at() == other.at(); }
    bool operator!=(iterator other) const { return at() != other.at(); }

  private:
    const TreeNode* at() const { return walk_ ? walk_->cursor_.at : nullptr; }

    Walk* walk_ = nullptr;
  };

  Walk(const TreeNode* root, const TreeData* data) : cursor_(root), data_(data) { pass_others(); }

  iterator begin() { return iterator(this); }
  iterator end() { return {}; }

private:
  Node current() const { return TreeAccess::make<Node>(cursor_.at, data_); }
  void pass_others() {
    if constexpr (!std::is_same_v<Item, Node>)
      while (cursor_.at && !current().template is<Item>())
        cursor_.advance();
  }

  Cursor cursor_;
  const TreeData* data_;
};

} // namespace anoa::rt

#endif
