#include "Tikz.h"

#include "../Colours.h"
#include "../Drawing.h"

#include "anoa/Support/Format.h"

#include <cmath>

namespace anoa::report {

llvm::Error checkPictureSize(double width, double height) {
  if (width * LeastPictureScale <= LineEms && height * LeastPictureScale <= PictureHeightEms)
    return llvm::Error::success();
  return llvm::createStringError("it is too large to be read on a page; try --format=svg");
}

std::string tikzPicture(llvm::StringRef commands, double unit) {
  std::string picture =
      fmt::format("\\begin{{tikzpicture}}[x={:.4g}em, y={:.4g}em, >=stealth, inner sep=0.15em]\n"
                  "{}\\end{{tikzpicture}}",
                  std::abs(unit), unit, commands);
  return "\\noindent" + fitBox(picture) + "\\par\n";
}

TikzLabel tikzLabel(const Graph::Node& node, const llvm::StringMap<size_t>& colours,
                    Typesetter& typesetter) {
  constexpr double LineHeight = 1.4, AttributeScale = 0.86, WidestAttribute = 18;
  Typeset symbol = typesetter.text(labelOf(node));
  TikzLabel label{symbol.code(), symbol.width(), LineHeight};
  if (!node.subscript.empty()) {
    Typeset subscript = typesetter.text(node.subscript);
    label.code += "\\textsubscript{" + subscript.code() + "}";
    label.width += subscript.width();
  }
  if (node.attributes.empty())
    return label;

  std::string rows = "\\multicolumn{1}{@{}c@{}}{" + label.code + "}";
  for (const Graph::Attribute& attribute : node.attributes) {
    std::vector<Typeset> lines(1);
    for (Typeset::Word& word : typesetter.text(attributeLine(attribute)).words) {
      if (lines.back().width() + word.width > WidestAttribute)
        lines.push_back({{{"\\quad{}", 1}}});
      lines.back().words.push_back(std::move(word));
    }
    for (const Typeset& line : lines) {
      rows += fmt::format("\\\\[-0.3em]\n  \\textcolor[HTML]{{{}}}{{\\footnotesize {}}}",
                          llvm::StringRef(attributeColour(colours.at(attribute.name))).upper(),
                          line.code());
      label.width = std::max(label.width, AttributeScale * line.width());
      label.height += LineHeight - 0.3;
    }
  }
  label.code = "\\begin{tabular}{@{}l@{}}" + rows + "\\end{tabular}";
  return label;
}

std::string tikzColour(llvm::StringRef colour) {
  auto channel = [&](size_t at) { return std::stoi(colour.substr(at, 2).str(), nullptr, 16); };
  return colour == MarkColour ? "red"
                              : fmt::format("{{rgb,255:red,{};green,{};blue,{}}}", channel(0),
                                            channel(2), channel(4));
}

llvm::Expected<std::string> tikzDiagrams(llvm::ArrayRef<AttributeDiagram> diagrams,
                                         Typesetter& typesetter) {
  // A character of the drawing is then as wide as one of the typewriter.
  constexpr double EmsPerPixel = 0.525 / CharacterWidth;
  auto at = [](Point point) { return fmt::format("({:.0f},{:.0f})", point.x, point.y); };
  std::string out;
  for (const AttributeDiagram& diagram : diagrams) {
    Drawing drawing = layOutDiagram(diagram);
    if (llvm::Error error =
            checkPictureSize(drawing.width * EmsPerPixel, drawing.height * EmsPerPixel))
      return error;
    std::string commands;
    for (const Drawing::Caption& caption : drawing.captions)
      commands +=
          fmt::format("\\node[anchor=base west] at {} {{{}{}}};\n", at({0, caption.top + 16}),
                      caption.isTitle ? "\\bfseries " : "", typesetter.text(caption.text).code());
    for (auto [from, to] : drawing.branches)
      commands += fmt::format("\\draw[gray, dotted] {} -- {};\n", at(from), at(to));
    for (const Drawing::Box& box : drawing.boxes) {
      auto [x, y] = box.topLeft;
      commands +=
          fmt::format("\\draw[gray, fill={}, fill opacity=0.25] {} rectangle {};\n"
                      "\\node[anchor=base] at {} {{\\ttfamily {}}};\n",
                      box.colour ? tikzColour(attributeColour(*box.colour)) : "gray",
                      at(box.topLeft), at({x + box.width, y + Drawing::BoxHeight}),
                      at({x + box.width / 2, y + 16}), typesetter.verbatim(box.text).code());
    }
    for (const Drawing::Arrow& arrow : drawing.arrows)
      commands += fmt::format("\\draw[->, semithick, color={0}{1}] {2} .. "
                              "controls {3} and {4} .. {5};\n",
                              arrow.colour ? tikzColour(attributeColour(*arrow.colour)) : "black",
                              arrow.isDashed ? ", dashed" : "", at(arrow.start), at(arrow.first),
                              at(arrow.last), at(arrow.end));
    out += (out.empty() ? "" : "\\bigskip\n") + tikzPicture(commands, -EmsPerPixel);
  }
  return out;
}

} // namespace anoa::report
