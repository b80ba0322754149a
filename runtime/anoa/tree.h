// Syntax trees.
//
//   auto tree = calc::parse_tree(text);
//   for (anoa::Node child : tree->root().children())
//     if (child.is(calc::Token::NUM))
//       std::cout << child.text() << '\n';
//
// A tree is one array in post-order, so nothing here recurses. It points into the parsed text,
// or into its own copy of a temporary one.
#ifndef ANOA_RUNTIME_TREE_H
#define ANOA_RUNTIME_TREE_H

#include "diagnostic.h"
#include "rt/support/kept_text.h"
#include "rt/support/text.h"
#include "rt/tree/walks.h"

#include <iosfwd>
#include <memory>
#include <optional>

namespace anoa {

/// Some comments of a tree, in the order of the text. It is valid while the tree lives.
class Comments {
public:
  const Comment* begin() const { return begin_; }
  const Comment* end() const { return end_; }
  std::size_t size() const { return static_cast<std::size_t>(end_ - begin_); }
  bool empty() const { return begin_ == end_; }
  const Comment& operator[](std::size_t index) const {
    ANOA_ASSERT(index < size());
    return begin_[index];
  }
  const Comment& front() const { return (*this)[0]; }
  const Comment& back() const { return (*this)[size() - 1]; }

private:
  friend class Node;
  friend class Tree;
  /// Those with an anchor from `first` to `last`.
  Comments(const rt::TreeData& data, std::uint64_t first, std::uint64_t last)
      : begin_(from(data, first)), end_(first <= last ? from(data, last + 1) : begin_) {}
  Comments() = default;

  static const Comment* from(const rt::TreeData& data, std::uint64_t first) {
    auto* found = rt::first_not(data.anchors, [&](std::uint64_t each) { return each < first; });
    return data.comments.begin() + (found - data.anchors.begin());
  }

  const Comment* begin_ = nullptr;
  const Comment* end_ = nullptr;
};

/// A token or a rule in a tree. It is a small view, valid while the tree lives, even if that moves.
class Node {
public:
  bool is_rule() const { return node_->is_rule(); }
  bool is_token() const { return !is_rule(); }

  /// Takes a value of the grammar's `Token` or `Rule`. Those are the numbers of the symbols, and
  /// the generated header tells them apart with two overloads of `bool anoa_is_rule(Enum)`.
  template <class Enum> bool is(Enum symbol) const { return kind<Enum>() == symbol; }
  /// For a `switch`. A node of the other sort gives a value that has no name.
  template <class Enum> Enum kind() const {
    return static_cast<Enum>(anoa_is_rule(Enum{}) == is_rule() ? number() : rt::none);
  }

  /// Takes a view type of `%ast`: whether this very node is of that rule or alternative. A level
  /// of a ladder with no operator in it does not count.
  template <class View> bool is() const {
    static_assert(View::anoa_holds(View::anoa_type),
                  "no node is of a label's sum: look for the rule that has the label");
    constexpr bool needs_operator = View::anoa_is_level && View::anoa_cases::has(View::anoa_type);
    return node_->type() - View::anoa_type <= View::anoa_named &&
           !(needs_operator && node_->is_passing());
  }
  template <class View> std::optional<View> as() const {
    return is<View>() ? std::optional<View>(View(rt::Unchecked{}, *this)) : std::nullopt;
  }

  /// As the grammar writes it: `expr`, `NUM`, `'+'`. Text that is no token is `$invalid`.
  std::string_view name() const {
    const rt::Names& names = *data_->names;
    if (is_rule())
      return names.rules[number()];
    return number() < names.token_count ? names.tokens[number()] : "$invalid";
  }
  /// Its label in its parent's rule, or "". Only a grammar with `%ast` or a `#Name` has them.
  std::string_view label() const {
    const rt::LabelNames* labels = data_->labels;
    return labels && node_->field() < labels->label_count ? labels->labels[node_->field()] : "";
  }
  /// The `#Name` of the alternative that it matched, or "".
  std::string_view alternative() const {
    const rt::LabelNames* labels = data_->labels;
    return labels && is_rule() ? labels->alternatives[node_->type() - data_->names->token_count]
                               : "";
  }
  /// From the first token to the last. An empty node lies at the end of the token before it.
  Span span() const { return {node_->begin, node_->end}; }
  std::string_view text() const { return {data_->text + node_->begin, node_->end - node_->begin}; }
  /// Its place in the tree, as a key for what a program knows about it. A part that is not there
  /// has the tree's size.
  std::size_t index() const {
    return is_absent() ? data_->size : static_cast<std::size_t>(node_ - data_->nodes);
  }

  /// A token that a repair inserted. In a typed tree, also a rule that has only such tokens, and
  /// what a view gives for a part that is not there.
  bool is_missing() const { return node_->is_missing(); }
  /// A token that a repair deleted. Its parent's rule has no place for it.
  bool is_skipped() const { return node_->is_skipped(); }
  /// The `error` of a rule, with all the text that it stands for.
  bool is_error() const {
    return is_token() && !is_missing() && !is_skipped() && number() == rt::error_token;
  }
  /// The root of a parse that gave up. Its children are the pieces that were recognized.
  bool is_unfinished() const { return (node_->symbol & rt::TreeNode::unfinished_bit) != 0; }

  /// From left to right.
  std::vector<Node> children() const {
    std::size_t count = 0;
    for (std::size_t back = 1; back < node_->size; back += (node_ - back)->size)
      ++count;
    std::vector<Node> found(count, *this);
    for (std::size_t back = 1; back < node_->size; back += (node_ - back)->size)
      found[--count].node_ -= back;
    return found;
  }

  /// The root has none.
  std::optional<Node> parent() const {
    if (index() + 1 >= data_->size)
      return std::nullopt;
    return Node(data_->nodes + data_->parents.find(data_->nodes, data_->size, index()), data_);
  }
  /// The nearest node around this one that is a `View`.
  template <class View> std::optional<View> enclosing() const {
    std::optional<Node> around = parent();
    while (around && !around->is<View>())
      around = around->parent();
    return around ? around->as<View>() : std::nullopt;
  }

  /// This node and all within it, each before or after its children. With a view type, only the
  /// nodes of that type, as views.
  template <class Item = Node> rt::Walk<rt::PreorderCursor, Node, Item> preorder() const {
    return {node_, data_};
  }
  template <class Item = Node> rt::Walk<rt::PostorderCursor, Node, Item> postorder() const {
    return {node_, data_};
  }

  /// Calls `enter` with each node before its children, and `leave` after them. If `enter` returns
  /// false, the children are passed over.
  template <class Enter, class Leave> void walk(Enter&& enter, Leave&& leave) const {
    struct Step {
      const rt::TreeNode* node;
      bool leaves;
    };
    rt::Buffer<Step> pending;
    for (pending.push({node_, false}); !pending.empty();) {
      Step step = pending.pop();
      Node node(step.node, data_);
      if (step.leaves) {
        leave(node);
        continue;
      }
      pending.push({step.node, true});
      if constexpr (std::is_void_v<decltype(enter(node))>)
        enter(node);
      else if (!enter(node))
        continue;
      for (std::size_t back = 1; back < step.node->size; back += (step.node - back)->size)
        pending.push({step.node - back, false});
    }
  }
  template <class Enter> void walk(Enter&& enter) const {
    walk(enter, [](Node) {});
  }

  /// The comments between its first token and the one before, except those that come after that.
  Comments comments_before() const {
    std::optional<std::uint64_t> first = first_anchor();
    return first ? Comments(*data_, *first, *first) : Comments();
  }
  /// Those that begin on the line where its last token ends, before any other token.
  Comments comments_after() const {
    std::optional<std::uint64_t> last = last_anchor();
    return last ? Comments(*data_, *last, *last) : Comments();
  }
  /// Those between its first token and its last.
  Comments comments_within() const {
    std::optional<std::uint64_t> first = first_anchor(), last = last_anchor();
    return first && last ? Comments(*data_, *first + 1, *last - 1) : Comments();
  }

  /// `(S#Name 'a' label=(S) NUM:"12")`, with repairs as `<missing ')'>` and `<skipped ';'>`.
  ANOA_COLD std::string to_string() const {
    std::string out;
    // What is left to print, next last: nodes, and null for a closing bracket.
    rt::Buffer<const rt::TreeNode*> pending;
    for (pending.push(node_); !pending.empty();) {
      Node node(pending.pop(), data_);
      if (!node.node_) {
        out.append(")");
        continue;
      }
      out.append(out.empty() ? "" : " ");
      if (node != *this && !node.label().empty())
        out.append(node.label()).append("=");
      if (node.is_token()) {
        node.append_token(out);
        continue;
      }
      out.append("(").append(node.name());
      if (!node.alternative().empty())
        out.append("#").append(node.alternative());
      out.append(node.is_unfinished() ? " <unfinished>" : "");
      pending.push(nullptr);
      for (std::size_t back = 1; back < node.node_->size; back += (node.node_ - back)->size)
        pending.push(node.node_ - back);
    }
    return out;
  }

  friend bool operator==(Node a, Node b) { return a.node_ == b.node_; }
  friend bool operator!=(Node a, Node b) { return a.node_ != b.node_; }
  template <class Traits>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      Node node) {
    return out << node.to_string();
  }

private:
  friend class Tree;
  friend struct rt::TreeAccess;
  Node(const rt::TreeNode* node, const rt::TreeData* data) : node_(node), data_(data) {}

  bool is_absent() const { return node_ == &data_->absent; }

  /// Of its token or rule.
  std::uint32_t number() const {
    if (!data_->labels || is_skipped() || is_absent())
      return node_->number();
    return is_rule() ? data_->labels->symbol[node_->type()] - data_->names->token_count
                     : node_->symbol & rt::TreeNode::kind_mask;
  }

  std::optional<std::uint64_t> first_anchor() const {
    for (std::size_t back = data_->comments.empty() ? 0 : node_->size; back-- != 0;)
      if (data_->is_word(*(node_ - back)))
        return rt::TreeData::before((node_ - back)->begin);
    return std::nullopt;
  }
  std::optional<std::uint64_t> last_anchor() const {
    const rt::TreeNode* first = node_ + 1 - node_->size;
    for (const rt::TreeNode* limit = node_ + 1; limit != first && !data_->comments.empty();) {
      // Any number of rules may end with one token, which is the first node that ends there.
      std::uint32_t end = (limit - 1)->end;
      limit = rt::first_not(first, limit, [&](const rt::TreeNode& each) { return each.end < end; });
      if (data_->is_word(*limit))
        return rt::TreeData::after(limit->end);
    }
    return std::nullopt;
  }

  void append_token(std::string& out) const {
    out.append(is_missing() ? "<missing " : is_skipped() ? "<skipped " : "").append(name());
    if (name()[0] != '\'' && !is_missing())
      rt::append_quoted(out.append(":"), text(), '"');
    out.append(is_missing() || is_skipped() ? ">" : "");
  }

  const rt::TreeNode* node_;
  const rt::TreeData* data_;
};

/// Can be moved but not copied.
class Tree {
public:
  Node root() const { return (*this)[size() - 1]; }

  /// All nodes, each after its children. So the tokens come in the order of the text.
  std::size_t size() const { return nodes_.size(); }
  /// From `size()` on, it gives a missing part.
  Node operator[](std::size_t index) const {
    return {index < size() ? &nodes_[index] : &data_->absent, data_.get()};
  }

  /// Every match of a `%comment`.
  Comments comments() const { return {*data_, 0, rt::TreeData::at_end}; }
  /// Those that come neither before a token nor after one on its line.
  Comments comments_at_end() const { return {*data_, rt::TreeData::at_end, rt::TreeData::at_end}; }

  std::string to_string() const { return root().to_string(); }
  template <class Traits>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      const Tree& tree) {
    return out << tree.to_string();
  }

  /// For generated evaluators.
  friend const rt::TreeNode* raw_nodes(const Tree& tree) { return tree.nodes_.begin(); }
  /// For a generated `parse_tree` that is given a temporary.
  friend void anoa_keep_text(Tree& tree) {
    tree.text_ = tree.kept_.keep(tree.text_);
    tree.data_->text = tree.text_.data();
    for (Comment& comment : tree.data_->comments)
      comment.text = {tree.data_->text + comment.span.begin, comment.text.size()};
  }

private:
  friend class rt::TreeBuilder;
  friend struct rt::TreeAccess;
  Tree(rt::Buffer<rt::TreeNode>& nodes, std::string_view text, const rt::Names& names)
      : nodes_(static_cast<rt::Buffer<rt::TreeNode>&&>(nodes)), text_(text),
        data_(new rt::TreeData) {
    data_->nodes = nodes_.begin();
    data_->size = nodes_.size();
    data_->text = text_.data();
    data_->names = &names;
    std::uint32_t end = nodes_.back().end;
    data_->absent = {rt::no_match | rt::TreeNode::missing_bit, 1, end, end};
    data_->parents.prepare(nodes_.size());
  }

  rt::Buffer<rt::TreeNode> nodes_;
  std::string_view text_;
  std::unique_ptr<rt::TreeData> data_;
  rt::KeptText kept_;
};

} // namespace anoa

#endif
