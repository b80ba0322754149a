// Gives each node of a finished tree its type and its field, so that no parser need know of them.
//
// The children of a node spell a path through its rule. An automaton reads them from the left and
// follows all paths at once; each move records which of the paths before it the new ones continue.
// At the end one path has won, and is followed back to label the children.
//
//   e : a=ID '+' ID | b=ID ;     ID: paths 0 (a) and 1 (b)     end: path 1 wins, so ID is b
#ifndef ANOA_RUNTIME_LABELS_H
#define ANOA_RUNTIME_LABELS_H

#include "../../tree.h"
#include "../parse/tables.h"

namespace anoa::rt {

struct LabelTables {
  /// When a node only stands for the rule among its children.
  enum Passing : std::uint32_t { never, if_alone, always };

  LabelNames names;
  /// The column for the end of the children. Those before it are the tokens and then the rules.
  std::uint32_t end_column = 0;
  /// By rule: the base of its first state's row.
  const std::uint32_t* initial = nullptr;
  /// The rows, laid over each other as in a Comb, with three numbers at each place: the column,
  /// the base of the next state, and where the move's links begin. Every row has `end_column`,
  /// which gives the type in place of a state.
  const std::uint32_t* moves = nullptr;
  /// For each path after a move: the child's field, and above it the path before. The move at the
  /// end has one link, with a Passing in place of the field.
  const std::uint32_t* links = nullptr;
  static constexpr std::uint32_t path_shift = 16;
  static constexpr std::uint32_t below_path = (1U << path_shift) - 1;
};

class Labeller {
public:
  Labeller(const LabelTables& tables, Tree& tree)
      : tables_(tables), data_(TreeAccess::data(tree)), nodes_(TreeAccess::nodes(tree)) {}

  void run() {
    for (TreeNode& node : nodes_)
      if (node.is_rule())
        label(&node);
  }

private:
  struct Child {
    TreeNode* node;
    std::uint32_t links;
  };

  const std::uint32_t* move(std::uint32_t base, std::uint32_t column) const {
    return tables_.moves + 3 * (std::size_t{base} + column);
  }

  void label(TreeNode* node) {
    // From right to left.
    children_.truncate(0);
    std::size_t skipped_count = 0;
    std::uint32_t marks = 0;
    for (std::size_t back = 1; back < node->size; back += (node - back)->size) {
      marks |= (node - back)->symbol;
      if ((node - back)->is_skipped())
        ++skipped_count;
      else
        children_.push({node - back, 0});
    }

    // Only the children of an unfinished root can leave its rule, and the rest stay as they are.
    std::uint32_t base = tables_.initial[node->number()];
    std::size_t count = children_.size(), left = count;
    for (; left != 0; --left) {
      Child& child = children_[left - 1];
      std::uint32_t column = tables_.names.symbol[child.node->symbol & TreeNode::kind_mask];
      const std::uint32_t* next = move(base, column);
      if (next[0] != column)
        break;
      base = next[1];
      child.links = next[2];
    }
    ANOA_ASSERT(left == 0 || (node->symbol & TreeNode::unfinished_bit) != 0);

    const std::uint32_t* end = move(base, tables_.end_column);
    std::uint32_t link = tables_.links[end[2]], passing = link & LabelTables::below_path;
    for (std::size_t i = left; i < count; ++i) {
      link = tables_.links[children_[i].links + (link >> LabelTables::path_shift)];
      children_[i].node->symbol |= (link & LabelTables::below_path) << TreeNode::field_shift;
    }
    bool passes =
        passing == LabelTables::always ||
        (passing == LabelTables::if_alone && count - left == 1 && children_[left].node->is_rule());
    node->symbol = (node->symbol & (TreeNode::rule_bit | TreeNode::unfinished_bit)) | end[1] |
                   (passes ? TreeNode::passing_bit : 0);
    if ((marks & TreeNode::missing_bit) != 0 && !has_real_child())
      node->symbol |= TreeNode::missing_bit;
    if (count + skipped_count > WideField::most_children)
      mark_fields(node);
  }

  /// One that is neither missing nor an empty rule.
  ANOA_COLD bool has_real_child() const {
    for (Child child : children_)
      if (!child.node->is_missing() &&
          (!child.node->is_rule() || child.node->begin != child.node->end))
        return true;
    return false;
  }

  ANOA_NOINLINE void mark_fields(const TreeNode* node) {
    if (place_of_field_.empty())
      place_of_field_.zero(TreeNode::field_mask);
    Buffer<WideField>& fields = data_.wide_fields;
    std::size_t first = fields.size();
    // The places that earlier nodes have left are below `first`.
    for (Child child : children_) {
      std::uint32_t field = child.node->field();
      if (field != 0 && place_of_field_[field] <= first) {
        fields.push({static_cast<std::uint32_t>(node - data_.nodes), field, 0, 0});
        place_of_field_[field] = static_cast<std::uint32_t>(fields.size());
      }
      if (field != 0)
        ++fields[place_of_field_[field] - 1].count;
    }
    for (std::size_t i = first; i < fields.size(); ++i) {
      fields[i].marks = static_cast<std::uint32_t>(data_.marks.size());
      data_.marks.resize(data_.marks.size() + (fields[i].count - 1) / WideField::spacing + 1);
      fields[i].count = 0;
    }
    for (Child child : children_) {
      if (child.node->field() == 0)
        continue;
      WideField& wide = fields[place_of_field_[child.node->field()] - 1];
      if (wide.count++ % WideField::spacing == 0)
        data_.marks[wide.marks + (wide.count - 1) / WideField::spacing] =
            static_cast<std::uint32_t>(node - child.node);
    }
  }

  const LabelTables tables_;
  TreeData& data_;
  Buffer<TreeNode>& nodes_;
  Buffer<Child> children_;
  /// By field: 1 + its latest place in `wide_fields`.
  Buffer<std::uint32_t> place_of_field_;
};

/// The tables must outlive the tree.
inline void label_tree(const LabelTables& tables, Tree& tree) {
  Labeller(tables, tree).run();
  TreeAccess::data(tree).labels = &tables.names;
}

} // namespace anoa::rt

#endif
