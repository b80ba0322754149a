// A subtree is as wide as its children together, or as its own label if that is wider. The leaves
// stand in one row, so that two trees of the same input can be told apart at a glance.
#include "Html.h"

#include "anoa/Support/TextWidth.h"

namespace anoa::report {
namespace {

constexpr double TreeRowHeight = 38;

struct PlacedNode {
  std::string label;
  const char* style = "";
  std::vector<size_t> children;
  double width = 0;
  double childrenWidth = 0;
  double left = 0;
  double x = 0;
  unsigned depth = 0;
};

/// In postfix order, with a leaf for the ε of each empty rule.
std::vector<PlacedNode> measureTree(const ExampleTree& tree) {
  std::vector<PlacedNode> nodes;
  std::vector<size_t> roots;
  auto add = [&](std::string label, const char* style, size_t children) {
    PlacedNode node{std::move(label), style, {roots.end() - children, roots.end()}};
    for (size_t child : node.children)
      node.childrenWidth += nodes[child].width;
    node.width = std::max(node.childrenWidth, CharacterWidth * (displayWidth(node.label) + 2.0));
    roots.resize(roots.size() - children);
    roots.push_back(nodes.size());
    nodes.push_back(std::move(node));
  };
  for (const ExampleTree::Node& node : tree.nodes) {
    if (node.children == 0U)
      add("ε", "", 0);
    add((node.followsDecision ? "• " : "") + printable(node.label),
        node.isFocus || node.followsDecision ? "focus" : "",
        node.children ? std::max(*node.children, 1U) : 0);
  }
  return nodes;
}

} // namespace

std::string treePicture(const ExampleTree& tree) {
  std::vector<PlacedNode> nodes = measureTree(tree);
  unsigned deepest = 0;
  for (PlacedNode& node : llvm::reverse(nodes)) {
    double left = node.left + (node.width - node.childrenWidth) / 2;
    for (size_t child : node.children) {
      nodes[child].left = std::exchange(left, left + nodes[child].width);
      deepest = std::max(deepest, nodes[child].depth = node.depth + 1);
    }
  }

  std::string lines, labels;
  auto baseline = [](unsigned depth) { return 16 + TreeRowHeight * depth; };
  for (PlacedNode& node : nodes) {
    node.x = node.left + node.width / 2;
    for (size_t index : node.children) {
      const PlacedNode& child = nodes[index];
      lines += fmt::format("M{:.0f} {}L{:.0f} {}", node.x, baseline(node.depth) + 6, child.x,
                           baseline(child.depth) - 15);
      if (child.children.empty())
        lines += fmt::format("V{}", baseline(deepest) - 15);
    }
    labels += fmt::format(R"(<text class="{}" x="{:.0f}" y="{}">{}</text>)", node.style, node.x,
                          baseline(node.children.empty() ? deepest : node.depth),
                          escapeMarkup(node.label));
  }
  return fmt::format("<svg class=drawing role=img aria-label=\"The tree {0}\" width=\"{1:.0f}\" "
                     "height=\"{2}\" viewBox=\"0 0 {1:.0f} {2}\"><path d=\"{3}\"/>{4}</svg>",
                     escapeMarkup(printable(tree.heading)), nodes.back().width,
                     baseline(deepest) + 8, lines, labels);
}

} // namespace anoa::report
