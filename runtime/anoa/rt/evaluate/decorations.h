// A tree with its attribute values, as `anoa run --tree` prints it:
//
//   Bits  ↓scale = 0  ↑value = 1
//     Bit  ↓scale = 0  ↑value = 1
//       '1'
#ifndef ANOA_RUNTIME_DECORATIONS_H
#define ANOA_RUNTIME_DECORATIONS_H

#include "../../tree.h"

namespace anoa::rt {

class Decorations {
public:
  explicit Decorations(const Tree& tree) : tree_(tree), labels_(tree.size()) {}

  /// A node's attributes are shown by rank, whatever the order in which they are computed.
  void add(const TreeNode* node, std::uint32_t rank, const char* name, const std::string& value) {
    std::vector<Label>& labels = labels_[static_cast<std::size_t>(node - raw_nodes(tree_))];
    auto place = labels.begin();
    while (place != labels.end() && place->rank < rank)
      ++place;
    std::string text = name;
    text.append(" = ");
    if (value.empty() || value.find_first_of("\n\r\t") != std::string::npos)
      append_quoted(text, value, '"');
    else
      text.append(value);
    labels.insert(place, {rank, text});
  }

  std::string to_string() const {
    struct Pending {
      std::size_t node;
      std::size_t depth;
    };
    std::string out;
    Buffer<Pending> pending;
    for (pending.push({tree_.size() - 1, 0}); !pending.empty();) {
      auto [index, depth] = pending.pop();
      indent(out, depth);
      Node node = tree_[index];
      out.append(node.is_token() ? node.to_string() : std::string(node.name()));
      for (const Label& label : labels_[index])
        out.append("  ").append(label.text);
      out.append("\n");
      const TreeNode* raw = raw_nodes(tree_) + index;
      for (std::size_t back = 1; back < raw->size; back += (raw - back)->size)
        pending.push({index - back, depth + 1});
    }
    return out;
  }

private:
  struct Label {
    std::uint32_t rank;
    std::string text;
  };

  /// Past the width of any screen a number stands for the blanks, so the text stays linear.
  static void indent(std::string& out, std::size_t depth) {
    constexpr std::size_t deepest = 60;
    out.append(2 * (depth < deepest ? depth : deepest), ' ');
    if (depth > deepest)
      out.append("[").append(std::to_string(depth)).append("] ");
  }

  const Tree& tree_;
  std::vector<std::vector<Label>> labels_;
};

} // namespace anoa::rt

#endif
