// Draws attribute diagrams directly, because Graphviz cannot keep to their form.
//
// The colours are Graphviz's, so that the report restyles both alike.
#include "Formats.h"

#include "anoa/Support/Escapes.h"
#include "anoa/Support/Format.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/SmallVectorExtras.h"

#include <cassert>
#include <cmath>
#include <numbers>

namespace anoa::report {
namespace {

constexpr double CellHeight = 24, SymbolGap = 26, RowGap = 64, DeepestBow = 54, PictureMargin = 8;

double cellWidth(llvm::StringRef text) {
  return CharacterWidth * static_cast<double>(displayWidth(text)) + 14;
}

class DiagramPainter {
public:
  void add(const AttributeDiagram& diagram) {
    if (!diagram.title.empty()) {
      caption(diagram.title, height + 8, R"( font-weight="bold")");
      height += CellHeight + 14;
    }
    addDependences(diagram);
    if (!diagram.siblingArrows.empty())
      addSiblings(diagram);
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
            point = cell(attribute.name, at, false);
        if (isInherited)
          top = cell(name, at, true);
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
    height += llvm::any_of(diagram.arrows, bowsUp) ? DeepestBow / 2 + PictureMargin : 0;
    double gap = RowGap + 5 * std::clamp(static_cast<double>(diagram.arrows.size()) - 5, 0.0, 20.0);
    Point above{std::max(indent, 0.0), height};
    Point below{std::max(-indent, 0.0), height + CellHeight + gap};
    Point root = addSymbol(std::nullopt, diagram.leftSide, above);
    for (auto [child, name] : llvm::enumerate(diagram.children)) {
      Point top = addSymbol(child, name, below);
      shapes += fmt::format(R"(<path d="M{:.0f} {:.0f}L{:.0f} {:.0f}" stroke="gray" )"
                            R"(stroke-dasharray="1 3"/>)",
                            root.x, root.y + CellHeight, top.x, top.y);
    }
    for (const AttributeDiagram::Arrow& need : diagram.arrows)
      arrow(tops[need.from], tops[need.to], need.isImplied, bowsUp(need));
  }

  void addSiblings(const AttributeDiagram& diagram) {
    constexpr llvm::StringLiteral Caption = "sibling graph:";
    Point at{cellWidth(Caption), height + 2 * PictureMargin};
    caption(Caption, at.y, "");
    auto tops = llvm::map_to_vector(diagram.children, [&](const std::string& child) {
      Point top = cell(child, at, true);
      at.x += SymbolGap;
      return top;
    });
    for (const AttributeDiagram::Arrow& need : diagram.siblingArrows)
      arrow(tops[need.from], tops[need.to], false, false);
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
        escapeMarkup(text));
    at.x += cellWidth(text);
    width = std::max(width, at.x);
    height = std::max(height, at.y + CellHeight);
    return top;
  }

  /// A straight arrow between two rows, or a curved one within a row.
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

  std::string shapes;
  double width = 0, height = PictureMargin;
};

} // namespace

std::string drawDiagrams(llvm::ArrayRef<AttributeDiagram> diagrams) {
  DiagramPainter painter;
  for (const AttributeDiagram& diagram : diagrams)
    painter.add(diagram);
  return painter.finish();
}

} // namespace anoa::report
