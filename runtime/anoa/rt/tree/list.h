// The children of a node that are one field of it.
#ifndef ANOA_RUNTIME_LIST_H
#define ANOA_RUNTIME_LIST_H

#include "../../tree.h"

#include <iterator>

namespace anoa {
namespace rt {

/// Another node of the same tree.
inline Node beside(Node node, const TreeNode* other) {
  return TreeAccess::make<Node>(other, &TreeAccess::data(node));
}
inline Node absent(Node node) { return beside(node, &TreeAccess::data(node).absent); }

/// Null if the node has no such field.
ANOA_NOINLINE inline const WideField* find_wide_field(Node node, std::uint32_t field) {
  const Buffer<WideField>& all = TreeAccess::data(node).wide_fields;
  std::size_t index = node.index();
  const WideField* at = first_not(all, [&](const WideField& each) { return each.node < index; });
  for (; at != all.end() && at->node == index; ++at)
    if (at->field == field)
      return at;
  return nullptr;
}

/// The last child that is `field`, or null.
inline const TreeNode* find_field(Node node, std::uint32_t field) {
  const TreeNode* raw = TreeAccess::raw(node);
  std::size_t passed = 0;
  for (std::size_t back = 1; back < raw->size; back += (raw - back)->size) {
    if ((raw - back)->field() == field)
      return raw - back;
    if (++passed > WideField::most_children) {
      const WideField* wide = find_wide_field(node, field);
      return wide ? raw - TreeAccess::data(node).marks[wide->marks] : nullptr;
    }
  }
  return nullptr;
}

/// All the children that are one field.
class Matches {
public:
  Matches() = default;
  Matches(Node node, std::uint32_t field)
      : parent_(TreeAccess::raw(node)), data_(&TreeAccess::data(node)), field_(field) {
    std::size_t passed = 0;
    for (std::size_t back = 1; back < parent_->size; back += (parent_ - back)->size) {
      count_ += (parent_ - back)->field() == field;
      if (++passed > WideField::most_children) {
        const WideField* wide = find_wide_field(node, field);
        count_ = wide ? wide->count : 0;
        marks_ = wide ? &data_->marks[wide->marks] : nullptr;
        return;
      }
    }
  }
  /// The node as its own only match, or else no match.
  static Matches of_itself(Node node, bool matches) {
    Matches made;
    made.parent_ = TreeAccess::raw(node);
    made.data_ = &TreeAccess::data(node);
    made.count_ = matches;
    return made;
  }

  std::size_t size() const { return count_; }
  Node operator[](std::size_t index) const {
    return TreeAccess::make<Node>(index >= count_ ? &data_->absent
                                  : field_ == 0   ? parent_
                                                  : from_right(count_ - 1 - index),
                                  data_);
  }

private:
  const TreeNode* from_right(std::size_t others) const {
    const TreeNode* at = parent_ - (marks_ ? marks_[others / WideField::spacing] : 1);
    others = marks_ ? others % WideField::spacing : others;
    while (at->field() != field_ || others-- != 0) {
      ANOA_ASSERT(at->has_sibling_before(*parent_));
      at -= at->size;
    }
    return at;
  }

  const TreeNode* parent_ = nullptr;
  const TreeData* data_ = nullptr;
  const std::uint32_t* marks_ = nullptr;
  std::uint32_t field_ = 0;
  std::uint32_t count_ = 0;
};

} // namespace rt

/// The views of a part that can match several times, from left to right. It and its iterators are
/// valid while the tree lives.
template <class View> class List {
public:
  class iterator {
  public:
    using iterator_category = std::random_access_iterator_tag;
    using value_type = View;
    using difference_type = std::ptrdiff_t;
    using reference = View;
    struct pointer {
      View view;
      const View* operator->() const { return &view; }
    };

    iterator() = default;

    View operator*() const { return (*this)[0]; }
    pointer operator->() const { return {**this}; }
    View operator[](difference_type ahead) const {
      return View(rt::Unchecked{}, matches_[static_cast<std::size_t>(at_ + ahead)]);
    }

    iterator& operator+=(difference_type ahead) {
      at_ += ahead;
      return *this;
    }
    iterator& operator-=(difference_type back) { return *this += -back; }
    iterator& operator++() { return *this += 1; }
    iterator& operator--() { return *this -= 1; }
    iterator operator++(int) { return ++*this - 1; }
    iterator operator--(int) { return --*this + 1; }
    friend iterator operator+(iterator from, difference_type ahead) { return from += ahead; }
    friend iterator operator+(difference_type ahead, iterator from) { return from += ahead; }
    friend iterator operator-(iterator from, difference_type back) { return from -= back; }
    friend difference_type operator-(const iterator& a, const iterator& b) { return a.at_ - b.at_; }

    bool operator==(const iterator& other) const { return at_ == other.at_; }
    bool operator!=(const iterator& other) const { return at_ != other.at_; }
    bool operator<(const iterator& other) const { return at_ < other.at_; }
    bool operator>(const iterator& other) const { return at_ > other.at_; }
    bool operator<=(const iterator& other) const { return at_ <= other.at_; }
    bool operator>=(const iterator& other) const { return at_ >= other.at_; }

  private:
    friend class List;
    iterator(const rt::Matches& matches, std::size_t at)
        : matches_(matches), at_(static_cast<difference_type>(at)) {}

    rt::Matches matches_;
    difference_type at_ = 0;
  };
  using value_type = View;

  explicit List(const rt::Matches& matches) : matches_(matches) {}

  std::size_t size() const { return matches_.size(); }
  bool empty() const { return size() == 0; }
  /// Past the end, these give a missing part.
  View operator[](std::size_t index) const { return View(rt::Unchecked{}, matches_[index]); }
  View front() const { return (*this)[0]; }
  View back() const { return (*this)[size() - 1]; }

  iterator begin() const { return {matches_, 0}; }
  iterator end() const { return {matches_, size()}; }
  std::reverse_iterator<iterator> rbegin() const { return std::make_reverse_iterator(end()); }
  std::reverse_iterator<iterator> rend() const { return std::make_reverse_iterator(begin()); }

private:
  rt::Matches matches_;
};

} // namespace anoa

#endif
