// The attribute values of a tree, for `anoa run --tree`. It takes them from the program as a record
// of numbers, each followed by a blank, and of texts, each after its length:
//
//   the input; the number of nodes; the four fields of each; for each, its names and values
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
    labels.insert(place, {rank, counted(name) + counted(value)});
  }

  std::string record(std::string_view input) const {
    std::string out = counted(input) + number(tree_.size());
    for (std::size_t index = 0; index < tree_.size(); ++index) {
      const TreeNode& node = raw_nodes(tree_)[index];
      out += number(node.symbol) + number(node.size) + number(node.begin) + number(node.end);
    }
    for (const std::vector<Label>& labels : labels_) {
      out += number(labels.size());
      for (const Label& label : labels)
        out += label.text;
    }
    return out;
  }

private:
  struct Label {
    std::uint32_t rank;
    std::string text;
  };

  static std::string number(std::size_t value) { return std::to_string(value) + ' '; }
  static std::string counted(std::string_view text) { return number(text.size()).append(text); }

  const Tree& tree_;
  std::vector<std::vector<Label>> labels_;
};

} // namespace anoa::rt

#endif
