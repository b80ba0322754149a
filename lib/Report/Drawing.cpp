#include "Drawing.h"

#include "Formats.h"

#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/SmallVectorExtras.h"

#include <cassert>
#include <cmath>

namespace anoa::report {
namespace {

constexpr double CellHeight = Drawing::BoxHeight, SymbolGap = 26, RowGap = 64, DeepestBow = 54,
                 Padding = 8;

double cellWidth(llvm::StringRef text) {
  return CharacterWidth * static_cast<double>(displayWidth(text)) + 14;
}

class DiagramPlacer {
public:
  Drawing place(const AttributeDiagram& diagram) && {
    if (!diagram.title.empty()) {
      caption(diagram.title, Padding, true);
      height += CellHeight + 14;
    }
    addDependences(diagram);
    if (!diagram.siblingArrows.empty())
      addSiblings(diagram);
    drawing.width = width;
    drawing.height = height + Padding;
    return std::move(drawing);
  }

private:
  void addDependences(const AttributeDiagram& diagram) {
    // In these, no child means the left side.
    auto widthOf = [&](std::optional<size_t> child, llvm::StringRef name) {
      double sum = cellWidth(name);
      for (const AttributeDiagram::Attribute& attribute : diagram.attributes)
        sum += attribute.child == child ? cellWidth(attribute.name) : 0;
      return sum;
    };
    // The middle of the top of each attribute's cell.
    std::vector<Point> tops(diagram.attributes.size());
    auto addSymbol = [&](std::optional<size_t> child, llvm::StringRef name, Point& at) {
      Point top;
      for (bool isInherited : {true, false}) {
        for (auto [attribute, point] : llvm::zip(diagram.attributes, tops))
          if (attribute.child == child && attribute.isInherited == isInherited)
            point = cell(attribute.name, at, attribute.colour);
        if (isInherited)
          top = cell(name, at, std::nullopt);
      }
      at.x += SymbolGap;
      return top;
    };

    double childrenWidth = -SymbolGap;
    for (auto [child, name] : llvm::enumerate(diagram.children))
      childrenWidth += widthOf(child, name) + SymbolGap;
    double indent = (childrenWidth - widthOf(std::nullopt, diagram.leftSide)) / 2;
    // Arrows within the left side bow upwards, out of the way of those to and from the children.
    auto bowsUp = [&](const AttributeDiagram::Arrow& need) {
      assert(std::max(need.from, need.to) < tops.size() && "an arrow joins two attributes");
      return !diagram.children.empty() && !diagram.attributes[need.from].child &&
             !diagram.attributes[need.to].child;
    };
    height += llvm::any_of(diagram.arrows, bowsUp) ? DeepestBow / 2 + Padding : 0;
    double gap = RowGap + 5 * std::clamp(static_cast<double>(diagram.arrows.size()) - 5, 0.0, 20.0);
    Point above{std::max(indent, 0.0), height};
    Point below{std::max(-indent, 0.0), height + CellHeight + gap};
    Point root = addSymbol(std::nullopt, diagram.leftSide, above);
    for (auto [child, name] : llvm::enumerate(diagram.children)) {
      Point top = addSymbol(child, name, below);
      drawing.branches.push_back({{root.x, root.y + CellHeight}, top});
    }
    for (const AttributeDiagram::Arrow& need : diagram.arrows)
      arrow(tops[need.from], tops[need.to], need.isImplied, bowsUp(need),
            diagram.attributes[need.to].colour);
  }

  void addSiblings(const AttributeDiagram& diagram) {
    constexpr llvm::StringLiteral Caption = "sibling graph:";
    Point at{cellWidth(Caption), height + 2 * Padding};
    caption(Caption, at.y, false);
    auto tops = llvm::map_to_vector(diagram.children, [&](const std::string& child) {
      Point top = cell(child, at, std::nullopt);
      at.x += SymbolGap;
      return top;
    });
    for (const AttributeDiagram::Arrow& need : diagram.siblingArrows)
      arrow(tops[need.from], tops[need.to], false, false, std::nullopt);
  }

  void caption(llvm::StringRef text, double y, bool isTitle) {
    drawing.captions.push_back({text.str(), y, isTitle});
    width = std::max(width, cellWidth(text));
  }

  /// Moves `at` past the cell, and gives the middle of its top.
  Point cell(llvm::StringRef text, Point& at, std::optional<size_t> colour) {
    Point top{at.x + cellWidth(text) / 2, at.y};
    drawing.boxes.push_back({text.str(), at, cellWidth(text), colour});
    at.x += cellWidth(text);
    width = std::max(width, at.x);
    height = std::max(height, at.y + CellHeight);
    return top;
  }

  /// A straight arrow between two rows, or a curved one within a row.
  void arrow(Point from, Point to, bool isDashed, bool bowsUp, std::optional<size_t> colour) {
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
    drawing.arrows.push_back({start, first, last, end, isDashed, colour});
    height = std::max(height, end.y + (isBow ? 0.75 * sag : 0));
  }

  Drawing drawing;
  double width = 0, height = Padding;
};

} // namespace

Drawing layOutDiagram(const AttributeDiagram& diagram) { return DiagramPlacer().place(diagram); }

} // namespace anoa::report
