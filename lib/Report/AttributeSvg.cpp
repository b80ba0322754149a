// Black, white and gray are spelled as Graphviz does, so that the report restyles both alike.
#include "Colours.h"
#include "Drawing.h"
#include "Formats.h"

#include "anoa/Support/Escapes.h"
#include "anoa/Support/Format.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/StringExtras.h"

#include <cmath>
#include <numbers>

namespace anoa::report {
namespace {

constexpr const char* SvgBold = R"( font-weight="bold")";

std::string svgShapes(const Drawing& drawing) {
  std::string out;
  for (const Drawing::Caption& caption : drawing.captions)
    out += fmt::format("<text y=\"{:.0f}\" text-anchor=\"start\"{}>{}</text>\n", caption.top + 16,
                       caption.isTitle ? SvgBold : "", escapeMarkup(caption.text));
  for (auto [from, to] : drawing.branches)
    out += fmt::format(
        R"(<path d="M{:.0f} {:.0f}L{:.0f} {:.0f}" stroke="gray" stroke-dasharray="1 3"/>)", from.x,
        from.y, to.x, to.y);
  for (const Drawing::Box& box : drawing.boxes) {
    auto [x, y] = box.topLeft;
    out += fmt::format(
        R"(<rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{}" fill="{}" fill-opacity="0.25" )"
        "stroke=\"gray\"/><text x=\"{:.0f}\" y=\"{:.0f}\"{}>{}</text>\n",
        std::round(x), y, std::round(x + box.width) - std::round(x), Drawing::BoxHeight,
        box.colour ? "#" + attributeColour(*box.colour) : "gray", x + box.width / 2, y + 16,
        box.colour ? "" : SvgBold, escapeMarkup(box.text));
  }
  for (const auto& [start, first, last, end, isDashed, colour] : drawing.arrows) {
    std::string paint = colour ? "#" + attributeColour(*colour) : "black";
    out += fmt::format(
        R"(<path d="M{:.0f} {:.0f}C{:.0f} {:.0f} {:.0f} {:.0f} {:.0f} {:.0f}" fill="none" )"
        R"(stroke="{}" stroke-width="1.3"{}/><path d="M0 0l-9 -3.5v7z" fill="{}" )"
        "transform=\"translate({:.0f} {:.0f}) rotate({:.0f})\"/>\n",
        start.x, start.y, first.x, first.y, last.x, last.y, end.x, end.y, paint,
        isDashed ? R"( stroke-dasharray="5 3")" : "", paint, end.x, end.y,
        std::atan2(end.y - last.y, end.x - last.x) * 180 / std::numbers::pi);
  }
  return out;
}

} // namespace

std::string drawDiagrams(llvm::ArrayRef<AttributeDiagram> diagrams, llvm::ArrayRef<Section> below) {
  constexpr double Margin = 8, LineHeight = 18;
  std::string shapes;
  double width = 0, height = 0;
  for (const AttributeDiagram& diagram : diagrams) {
    Drawing drawing = layOutDiagram(diagram);
    shapes +=
        fmt::format("<g transform=\"translate(0 {:.0f})\">\n{}</g>\n", height, svgShapes(drawing));
    width = std::max(width, drawing.width);
    height += drawing.height + Margin;
  }
  std::string text = writeText(below);
  for (llvm::StringRef rest = text, line; !rest.empty(); height += LineHeight) {
    std::tie(line, rest) = rest.split('\n');
    shapes += fmt::format("<text y=\"{:.0f}\" text-anchor=\"start\" xml:space=\"preserve\">{}"
                          "</text>\n",
                          height + 10, escapeMarkup(line));
    width = std::max(width, CharacterWidth * static_cast<double>(displayWidth(line)));
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
      R"(viewBox="-{2} 0 {0:.0f} {1:.0f}" font-family="monospace" font-size="13" )"
      R"(text-anchor="middle"><rect x="-{2}" width="100%" height="100%" fill="white"/>)"
      "\n{3}</svg>\n",
      width + 2 * Margin, height + Margin, Margin, shapes);
}

} // namespace anoa::report
