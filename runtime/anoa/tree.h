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
#include "rt/scan/lexeme.h"
#include "rt/support/kept_text.h"
#include "rt/support/text.h"
#include "rt/tree/tree_node.h"

#include <iosfwd>

namespace anoa {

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
    return static_cast<Enum>(anoa_is_rule(Enum{}) == is_rule() ? node_->number() : rt::none);
  }

  /// As the grammar writes it: `expr`, `NUM`, `'+'`. Text that is no token is `$invalid`.
  std::string_view name() const {
    std::uint32_t number = node_->number();
    if (is_rule())
      return names_->rules[number];
    return number < names_->token_count ? names_->tokens[number] : "$invalid";
  }
  /// From the first token to the last. An empty node lies at the end of the token before it.
  Span span() const { return {node_->begin, node_->end}; }
  std::string_view text() const { return {text_ + node_->begin, node_->end - node_->begin}; }

  /// A token that a repair inserted. It has no text.
  bool is_missing() const { return (node_->symbol & rt::TreeNode::missing_bit) != 0; }
  /// A token that a repair deleted. Its parent's rule has no place for it.
  bool is_skipped() const { return (node_->symbol & rt::TreeNode::skipped_bit) != 0; }
  /// The `error` of a rule, with all the text that it stands for.
  bool is_error() const { return node_->symbol == rt::error_token; }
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

  /// `(S 'a' (S) NUM:"12")`, with repairs as `<missing ')'>` and `<skipped ';'>`.
  ANOA_COLD std::string to_string() const {
    std::string out;
    // What is left to print, next last: nodes, and null for a closing bracket.
    rt::Buffer<const rt::TreeNode*> pending;
    for (pending.push(node_); !pending.empty();) {
      Node node(pending.pop(), text_, names_);
      if (!node.node_) {
        out.append(")");
        continue;
      }
      out.append(out.empty() ? "" : " ");
      if (node.is_token()) {
        node.append_token(out);
        continue;
      }
      out.append("(").append(node.name()).append(node.is_unfinished() ? " <unfinished>" : "");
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
  Node(const rt::TreeNode* node, const char* input, const rt::Names* names)
      : node_(node), text_(input), names_(names) {}

  void append_token(std::string& out) const {
    out.append(is_missing() ? "<missing " : is_skipped() ? "<skipped " : "").append(name());
    if (name()[0] != '\'' && !is_missing())
      rt::append_quoted(out.append(":"), text(), '"');
    out.append(is_missing() || is_skipped() ? ">" : "");
  }

  const rt::TreeNode* node_;
  const char* text_;
  const rt::Names* names_;
};

/// Can be moved but not copied.
class Tree {
public:
  Node root() const { return (*this)[size() - 1]; }

  /// All nodes, each after its children. So the tokens come in the order of the text.
  std::size_t size() const { return nodes_.size(); }
  Node operator[](std::size_t index) const {
    const char* first = text_.data();
    return {&nodes_[index], first, names_};
  }

  std::string to_string() const { return root().to_string(); }
  template <class Traits>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      const Tree& tree) {
    return out << tree.to_string();
  }

  /// For generated evaluators.
  friend const rt::TreeNode* raw_nodes(const Tree& tree) { return tree.nodes_.begin(); }
  /// For a generated `parse_tree` that is given a temporary.
  friend void anoa_keep_text(Tree& tree) { tree.text_ = tree.kept_.keep(tree.text_); }

private:
  friend class rt::TreeBuilder;
  Tree(rt::Buffer<rt::TreeNode>& nodes, std::string_view text, const rt::Names& names)
      : nodes_(static_cast<rt::Buffer<rt::TreeNode>&&>(nodes)), text_(text), names_(&names) {}

  rt::Buffer<rt::TreeNode> nodes_;
  std::string_view text_;
  const rt::Names* names_;
  rt::KeptText kept_;
};

} // namespace anoa

#endif
