// Graphviz draws the SVG, and two of its faults are mended here: labels that lie on arcs, and lines
// of text that come apart where their font changes.
#include "Formats.h"
#include "Layout.h"

#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Format.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

#include <cmath>
#include <cstring>

namespace anoa::report {
namespace {

/// Layout time grows faster than the square of the edges that are not those of a tree.
constexpr size_t MostTreeNodes = 5000;
constexpr size_t MostDrawnNodes = 1000;
constexpr size_t MostDrawnCrossEdges = 400;

bool isDrawable(const Graph& graph) {
  return graph.nodes.size() <=
             (graph.layout == Graph::Layout::Tree ? MostTreeNodes : MostDrawnNodes) &&
         graph.edges.size() <= graph.nodes.size() + MostDrawnCrossEdges;
}

/// In the widest of the fonts that may stand in for Helvetica, at 12 points.
void measureLabel(llvm::StringRef text, Rectangle& label) {
  constexpr double LineHeight = 12;
  double width = 0;
  for (llvm::StringRef rest = text; !rest.empty(); takeCodePoint(rest))
    width += llvm::StringRef(" ',.:;ijl|()[]-").contains(rest[0]) ? 4 : 8;
  double share = std::min(1.0, LabelColumns / static_cast<double>(displayWidth(text)));
  label.width = width * share;
  label.height = LineHeight * std::ceil(1 / share);
}

/// By the id of its edge, the attribute that moves a label.
llvm::StringMap<std::string> labelMoves(llvm::StringRef json, const Graph& graph) {
  llvm::StringMap<std::string> moves;
  // Without a layout, the labels stay where Graphviz has put them.
  std::optional<GraphLayout> before = llvm::expectedToOptional(readLayout(json, graph));
  if (!before)
    return moves;
  for (auto [edge, arc] : llvm::zip(graph.edges, before->arcs))
    if (arc.label)
      measureLabel(edge.label, *arc.label);
  GraphLayout after = *before;
  placeLabels(after);
  for (auto [index, given, placed] : llvm::enumerate(before->arcs, after.arcs)) {
    if (!given.label || !placed.label)
      continue;
    Point from = given.label->centre, to = placed.label->centre;
    if (from.x != to.x || from.y != to.y)
      moves[fmt::format("e{}", index)] =
          fmt::format(R"-( transform="translate({:.1f} {:.1f})")-", to.x - from.x, from.y - to.y);
  }
  return moves;
}

/// `<text text-anchor="start" x="1" y="2" font-size="13">a</text>`, on a line of its own.
struct SvgText {
  llvm::StringRef position, look, content;
  /// It began with RunJoiner.
  bool continues = false;

  static std::optional<SvgText> read(llvm::StringRef line) {
    if (!line.consume_front("<text") || !line.consume_back("</text>"))
      return std::nullopt;
    auto [attributes, content] = line.split('>');
    size_t font = attributes.find(" font-");
    bool continues = content.consume_front(RunJoiner) || content.consume_front("\u2060");
    return SvgText{attributes.substr(0, font), attributes.substr(font), content, continues};
  }
};

/// Graphviz gives each run a position, which is right only for the font that it has measured.
std::string joinRuns(llvm::ArrayRef<SvgText> runs, llvm::StringRef move) {
  constexpr llvm::StringLiteral Shift = R"( baseline-shift="sub")";
  if (runs.size() == 1)
    return fmt::format("<text{}{}{}>{}</text>\n", runs[0].position, move, runs[0].look,
                       runs[0].content);
  std::string out = fmt::format(R"(<text{}{} xml:space="preserve">)", runs[0].position, move);
  bool isLow = false;
  for (const SvgText& run : runs) {
    // Not every browser knows baseline-shift.
    auto [before, after] = run.look.split(Shift);
    bool wasLow = std::exchange(isLow, run.look.contains(Shift));
    out += fmt::format("<tspan{}{}{}>{}</tspan>", before, after,
                       isLow == wasLow ? ""
                       : isLow         ? R"( dy="3")"
                                       : R"( dy="-3")",
                       run.content);
  }
  return out + "</text>\n";
}

std::string mendSvg(llvm::StringRef svg, const llvm::StringMap<std::string>& moves) {
  std::string out, move;
  std::vector<SvgText> runs;
  for (llvm::StringRef line : llvm::split(svg, '\n')) {
    std::optional<SvgText> text = SvgText::read(line);
    if (!runs.empty() && !(text && text->continues))
      out += joinRuns(std::exchange(runs, {}), move);
    if (text) {
      runs.push_back(*text);
      continue;
    }
    out += line.str() + '\n';
    if (line.consume_front("<g id=\""))
      move = moves.lookup(line.split('"').first);
  }
  return out;
}

} // namespace

llvm::Expected<std::vector<std::string>> drawGraphs(llvm::ArrayRef<Graph> graphs, Graphviz graphviz,
                                                    llvm::ArrayRef<Section> below) {
  std::string source;
  for (const Graph& graph : graphs) {
    if (!isDrawable(graph))
      return llvm::createStringError(
          fmt::format("a picture of {} nodes and {} arcs is too large to lay out; "
                      "`anoa report` shows a large grammar in parts, and --format=dot gives the "
                      "picture's source",
                      graph.nodes.size(), graph.edges.size()));
    source += writeDot(graph, below);
  }

  llvm::Expected<std::string> all = graphviz(source, {"json0", "svg"});
  if (!all)
    return all.takeError();
  std::vector<std::string> pictures;
  for (llvm::StringRef rest = *all; rest.contains("</svg>") && pictures.size() < graphs.size();) {
    size_t end = rest.find("</svg>") + std::strlen("</svg>");
    // No line of the JSON begins with `<`.
    size_t start = rest.starts_with("<") ? 0 : std::min(rest.find("\n<"), end - 1) + 1;
    pictures.push_back(mendSvg(rest.slice(start, end),
                               labelMoves(rest.take_front(start), graphs[pictures.size()])));
    rest = rest.substr(end).ltrim();
  }
  if (pictures.size() != graphs.size())
    return llvm::createStringError(
        fmt::format("Graphviz failed: it drew {} of {} pictures", pictures.size(), graphs.size()));
  return pictures;
}

} // namespace anoa::report
