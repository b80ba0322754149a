// Trees are laid out here, so that they need neither Graphviz nor a package beyond TikZ. Each
// subtree is moved as near to its left siblings as their outlines allow, and a parent stands midway
// between its first child and its last.
#include "../Colours.h"
#include "Tikz.h"

#include "anoa/Support/Format.h"

namespace anoa::report {
namespace {

/// More could not be read, and might not fit TeX's memory.
constexpr size_t MostTikzTreeNodes = 1500;
constexpr double SiblingGap = 0.9, LevelGap = 1.3;

struct TreeNode {
  TikzLabel label;
  /// Indices of edges.
  std::vector<size_t> branches;
  size_t depth = 0;
  /// From the parent at first, and in the end from the root.
  double x = 0;
  /// The left and right edge of the subtree at each level, from the middle of this node.
  std::vector<std::pair<double, double>> outline;
};

void placeChildren(const Graph& graph, std::vector<TreeNode>& nodes, TreeNode& parent) {
  std::vector<std::pair<double, double>> below;
  double last = 0;
  for (size_t branch : parent.branches) {
    TreeNode& child = nodes[graph.edges[branch].to];
    for (auto [placed, next] : llvm::zip(below, child.outline))
      child.x = std::max(child.x, placed.second + SiblingGap - next.first);
    for (auto [level, edges] : llvm::enumerate(child.outline)) {
      if (level == below.size())
        below.emplace_back(child.x + edges.first, 0);
      below[level].second = child.x + edges.second;
    }
    child.outline = {};
    last = child.x;
  }
  for (size_t branch : parent.branches)
    nodes[graph.edges[branch].to].x -= last / 2;
  parent.outline = {{-parent.label.width / 2, parent.label.width / 2}};
  for (auto [left, right] : below)
    parent.outline.emplace_back(left - last / 2, right - last / 2);
}

llvm::Expected<std::string> tikzTree(const Graph& graph, std::vector<TreeNode>& nodes, size_t root,
                                     Typesetter& typesetter) {
  std::vector<size_t> order{root};
  for (size_t i = 0; i < order.size(); ++i) {
    for (size_t branch : nodes[order[i]].branches) {
      order.push_back(graph.edges[branch].to);
      nodes[order.back()].depth = nodes[order[i]].depth + 1;
    }
  }
  for (size_t index : llvm::reverse(order))
    placeChildren(graph, nodes, nodes[index]);

  // Branches that reach far get more room, or they would run through the labels.
  std::vector<double> heights(nodes[order.back()].depth + 1), tops{0};
  for (size_t index : order) {
    const TreeNode& node = nodes[index];
    double reach = node.branches.empty() ? 0 : nodes[graph.edges[node.branches.back()].to].x;
    heights[node.depth] =
        std::max(heights[node.depth], node.label.height + std::max(LevelGap, reach / 6));
  }
  for (double height : heights)
    tops.push_back(tops.back() + height);
  double left = 0, right = 0;
  for (auto [from, to] : nodes[root].outline) {
    left = std::min(left, from);
    right = std::max(right, to);
  }
  if (llvm::Error error = checkPictureSize(right - left, tops.back()))
    return error;

  std::string labels, lines;
  if (std::optional<size_t> group = graph.nodes[root].group)
    labels += fmt::format("\\node[anchor=south] at (0,-0.3) {{\\textbf{{{}}}}};\n",
                          typesetter.text(graph.groups[*group]).code());
  for (size_t index : order) {
    const TreeNode& node = nodes[index];
    labels += fmt::format("\\node[anchor=north{}] (n{}) at ({:.2f},{:.2f}) {{\\strut {}}};\n",
                          graph.nodes[index].isMarked ? ", red" : "", index, node.x,
                          tops[node.depth], node.label.code);
    for (size_t branch : node.branches) {
      const Graph::Edge& edge = graph.edges[branch];
      nodes[edge.to].x += node.x;
      lines +=
          fmt::format("\\draw{} (n{}.south) -- (n{}.north);\n",
                      edge.style == Graph::Edge::Style::Dashed ? "[dashed]" : "", index, edge.to);
    }
  }
  return tikzPicture(labels + lines, -1);
}

} // namespace

bool isForest(const Graph& graph) {
  std::vector<bool> hasParent(graph.nodes.size());
  for (const Graph::Edge& edge : graph.edges) {
    if (hasParent[edge.to] || !edge.label.empty())
      return false;
    hasParent[edge.to] = true;
  }
  return llvm::none_of(graph.nodes,
                       [](auto& node) { return node.shape != Graph::Node::Shape::Text; });
}

llvm::Expected<std::string> tikzForest(const Graph& graph, Typesetter& typesetter) {
  llvm::StringMap<size_t> colours = numberAttributes(graph);
  std::vector<TreeNode> nodes;
  nodes.reserve(graph.nodes.size());
  std::vector<size_t> sizes(graph.groups.size() + 1);
  for (const Graph::Node& node : graph.nodes) {
    if (++sizes[node.group.value_or(graph.groups.size())] > MostTikzTreeNodes)
      return llvm::createStringError(
          fmt::format("a tree has more than {} nodes; try --format=svg", MostTikzTreeNodes));
    nodes.push_back({tikzLabel(node, colours, typesetter)});
  }
  std::vector<bool> isRoot(nodes.size(), true);
  for (auto [index, edge] : llvm::enumerate(graph.edges)) {
    nodes[edge.from].branches.push_back(index);
    isRoot[edge.to] = false;
  }
  std::string out;
  for (size_t root = 0; root < nodes.size(); ++root) {
    if (!isRoot[root])
      continue;
    llvm::Expected<std::string> tree = tikzTree(graph, nodes, root, typesetter);
    if (!tree)
      return tree.takeError();
    out += (out.empty() ? "" : "\\bigskip\n") + *tree;
  }
  return out;
}

} // namespace anoa::report
