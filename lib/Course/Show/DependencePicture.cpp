// An alternative as a textbook draws it: the left side above its children, each with its inherited
// attributes on the left and its synthesized ones on the right. Graphviz cannot keep to that form.
//
// The colours are Graphviz's, so that the report restyles both alike.
#include "Documents.h"

#include "anoa/Support/Escapes.h"

#include "llvm/ADT/SmallVectorExtras.h"

#include <cmath>
#include <numbers>

namespace anoa::course {
namespace {

constexpr double CellHeight = 24, SymbolGap = 26, RowGap = 64, DeepestBow = 54, PictureMargin = 8;

double cellWidth(llvm::StringRef text) {
  return CharacterWidth * static_cast<double>(displayWidth(text)) + 14;
}

class DependencePainter {
public:
  explicit DependencePainter(const Grammar& grammar) : grammar(grammar) {}

  void add(const DependenceGraph& graph, bool isTitled) {
    if (isTitled) {
      caption(alternativeName(grammar, graph), height + 8, R"( font-weight="bold")");
      height += CellHeight + 14;
    }
    addDependences(graph);
    if (!graph.siblingEdges.empty())
      addSiblings(graph);
    height += 2 * PictureMargin;
  }

  std::string finish() const {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
        R"(viewBox="-{2} 0 {0:.0f} {1:.0f}" font-family="monospace" font-size="13" )"
        R"(text-anchor="middle"><rect x="-{2}" width="100%" height="100%" fill="white"/>)"
        "\n{3}</svg>\n",
        width + 2 * PictureMargin, height, PictureMargin, shapes);
  }

private:
  struct Point {
    double x = 0, y = 0;
  };

  void addDependences(const DependenceGraph& graph) {
    auto widthOf = [&](OccurrenceId occurrence, llvm::StringRef name) {
      double sum = cellWidth(name);
      for (const DependenceGraph::Node& node : graph.nodes)
        sum +=
            node.occurrence == occurrence ? cellWidth(grammar.attributes[node.attribute].name) : 0;
      return sum;
    };
    auto isChild = [&](const DependenceGraph::Node& node) {
      return llvm::any_of(graph.siblings,
                          [&](auto& child) { return child.occurrence == node.occurrence; });
    };
    // The middle of the top of each attribute's cell.
    std::vector<Point> tops(graph.nodes.size());
    auto addSymbol = [&](OccurrenceId occurrence, llvm::StringRef name, Point& at) {
      Point top;
      for (bool isInherited : {true, false}) {
        for (auto [node, point] : llvm::zip(graph.nodes, tops))
          if (const Attribute& attribute = grammar.attributes[node.attribute];
              node.occurrence == occurrence && attribute.isInherited == isInherited)
            point = cell(attribute.name, at, false);
        if (isInherited)
          top = cell(name, at, true);
      }
      at.x += SymbolGap;
      return top;
    };

    OccurrenceId leftSide =
        isChild(graph.nodes.front()) ? OccurrenceId() : graph.nodes.front().occurrence;
    const std::string& rule = grammar.rules[graph.rule].name;
    double childrenWidth = -SymbolGap;
    for (const DependenceGraph::Node& child : graph.siblings)
      childrenWidth += widthOf(child.occurrence, child.label) + SymbolGap;
    double indent = (childrenWidth - widthOf(leftSide, rule)) / 2;
    // Arrows within the left side bow upwards, out of the way of those to and from the children.
    auto bowsUp = [&](const DependenceGraph::Edge& edge) {
      return !graph.siblings.empty() && graph.nodes[edge.from].occurrence == leftSide &&
             graph.nodes[edge.to].occurrence == leftSide;
    };
    height += llvm::any_of(graph.edges, bowsUp) ? DeepestBow / 2 + PictureMargin : 0;
    double gap = RowGap + 5 * std::clamp(static_cast<double>(graph.edges.size()) - 5, 0.0, 20.0);
    Point above{std::max(indent, 0.0), height};
    Point below{std::max(-indent, 0.0), height + CellHeight + gap};
    Point root = addSymbol(leftSide, rule, above);
    for (const DependenceGraph::Node& child : graph.siblings) {
      Point top = addSymbol(child.occurrence, child.label, below);
      shapes += fmt::format(R"(<path d="M{:.0f} {:.0f}L{:.0f} {:.0f}" stroke="gray" )"
                            R"(stroke-dasharray="1 3"/>)",
                            root.x, root.y + CellHeight, top.x, top.y);
    }
    for (const DependenceGraph::Edge& edge : graph.edges)
      arrow(tops[edge.from], tops[edge.to], edge.isImplied, bowsUp(edge));
  }

  void addSiblings(const DependenceGraph& graph) {
    constexpr llvm::StringLiteral Caption = "sibling graph:";
    Point at{cellWidth(Caption), height + 2 * PictureMargin};
    caption(Caption, at.y, "");
    auto tops = llvm::map_to_vector(graph.siblings, [&](const DependenceGraph::Node& child) {
      Point top = cell(child.label, at, true);
      at.x += SymbolGap;
      return top;
    });
    for (const DependenceGraph::Edge& edge : graph.siblingEdges)
      arrow(tops[edge.from], tops[edge.to], false, false);
  }

  void caption(llvm::StringRef text, double y, llvm::StringRef style) {
    shapes += fmt::format("<text y=\"{:.0f}\" text-anchor=\"start\"{}>{}</text>\n", y + 16, style,
                          escapeMarkup(text));
    width = std::max(width, cellWidth(text));
  }

  /// Moves `at` past the cell, and gives the middle of its top.
  Point cell(llvm::StringRef text, Point& at, bool isSymbol) {
    Point top{at.x + cellWidth(text) / 2, at.y};
    shapes += fmt::format(
        R"(<rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{}" fill="gray" fill-opacity="{}" )"
        "stroke=\"gray\"/><text x=\"{:.0f}\" y=\"{:.0f}\"{}>{}</text>\n",
        at.x, at.y, std::round(at.x + cellWidth(text)) - std::round(at.x), CellHeight,
        isSymbol ? 0.2 : 0, top.x, at.y + 16, isSymbol ? R"( font-weight="bold")" : "",
        escapeMarkup(printable(text)));
    at.x += cellWidth(text);
    width = std::max(width, at.x);
    height = std::max(height, at.y + CellHeight);
    return top;
  }

  /// Straight between the rows, and within one in a bow.
  void arrow(Point from, Point to, bool isDashed, bool bowsUp) {
    bool isBow = from.y == to.y;
    double sag = (bowsUp ? -1 : 1) * std::min(24 + std::abs(to.x - from.x) / 10, DeepestBow);
    // Ends are set off, so that an arrow into a cell is apart from one out of it.
    double shift = isBow && from.x >= to.x ? -5 : 5;
    if (isBow && from.x == to.x)
      shift *= 2;
    Point start{from.x + (isBow ? shift : 0),
                from.y + (from.y <= to.y && !bowsUp ? CellHeight : 0)};
    Point end{to.x - (isBow ? shift : std::clamp((to.x - from.x) / 20, -9.0, 9.0)),
              to.y + (to.y <= from.y && !bowsUp ? CellHeight : 0)};
    Point last = isBow ? Point{end.x + (start.x - end.x) / 8, end.y + sag} : start;
    Point first = isBow ? Point{start.x + (end.x - start.x) / 8, start.y + sag} : start;
    shapes += fmt::format(
        R"(<path d="M{:.0f} {:.0f}C{:.0f} {:.0f} {:.0f} {:.0f} {:.0f} {:.0f}" fill="none" )"
        R"(stroke="black"{}/><path d="M0 0l-9 -3.5v7z" fill="black" )"
        "transform=\"translate({:.0f} {:.0f}) rotate({:.0f})\"/>\n",
        start.x, start.y, first.x, first.y, last.x, last.y, end.x, end.y,
        isDashed ? R"( stroke-dasharray="5 3")" : "", end.x, end.y,
        std::atan2(end.y - last.y, end.x - last.x) * 180 / std::numbers::pi);
    height = std::max(height, end.y + (isBow ? 0.75 * sag : 0));
  }

  const Grammar& grammar;
  std::string shapes;
  double width = 0, height = PictureMargin;
};

} // namespace

std::string dependencePicture(const Grammar& grammar, llvm::ArrayRef<DependenceGraph> graphs,
                              bool areTitled) {
  DependencePainter painter(grammar);
  for (const DependenceGraph& graph : graphs)
    painter.add(graph, areTitled);
  return painter.finish();
}

} // namespace anoa::course
