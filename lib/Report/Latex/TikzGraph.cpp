// Graphviz lays the graph out, and TikZ draws it there with TeX's own letters.
#include "../Colours.h"
#include "../Layout.h"
#include "Tikz.h"

#include "anoa/Support/Format.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/StringExtras.h"

#include <cmath>

namespace anoa::report {
namespace {

constexpr size_t MostTikzNodes = 150, MostTikzEdges = 300;
/// Graphviz measures in points, with a font of 13.
constexpr double EmsPerPoint = 1 / 12.5;
/// Of `\small`, in which arcs are labelled.
constexpr double ArcLabelScale = 0.92;

std::string tikzPoint(Point point) { return fmt::format("({:.1f},{:.1f})", point.x, point.y); }

class GraphPainter {
public:
  GraphPainter(const Graph& graph, Typesetter& typesetter)
      : graph(graph), typesetter(typesetter), colours(numberAttributes(graph)) {}

  std::string paint(GraphLayout layout) && {
    for (auto [caption, frame] : llvm::zip(graph.groups, layout.groups))
      commands += fmt::format(
          "\\draw[gray, rounded corners] {};\n"
          "\\node[anchor=north west, inner sep=0.5em] at {} {{{}}};\n",
          outline(frame),
          tikzPoint({frame.centre.x - frame.width / 2, frame.centre.y + frame.height / 2}),
          typesetter.text(caption).code());
    for (auto [node, place] : llvm::zip(graph.nodes, layout.nodes))
      addNode(node, place);
    for (auto [index, arc] : llvm::enumerate(layout.arcs))
      addArc(arc, index < graph.edges.size() ? graph.edges[index] : Graph::Edge());

    std::vector<Wrapped> labels;
    for (auto [edge, arc] : llvm::zip(graph.edges, layout.arcs)) {
      labels.push_back(wrapped(typesetter.text(labelOf(edge)), edge.label));
      if (arc.label) {
        arc.label->width = labels.back().width * ArcLabelScale / EmsPerPoint;
        arc.label->height = labels.back().lines * ArcLabelScale / EmsPerPoint;
      }
    }
    placeLabels(layout);
    for (auto [label, arc] : llvm::zip(labels, layout.arcs))
      if (arc.label)
        commands += fmt::format("\\node[font=\\small] at {} {{{}}};\n",
                                tikzPoint(arc.label->centre), label.code);
    return tikzPicture(commands, EmsPerPoint);
  }

private:
  struct Wrapped {
    std::string code;
    double width = 0, lines = 1;
  };

  /// On as many lines as Graphviz has made room for.
  static Wrapped wrapped(const Typeset& text, llvm::StringRef plain) {
    if (displayWidth(plain) <= LabelColumns)
      return {text.code(), text.width()};
    double lines = static_cast<double>(displayWidth(plain)) / LabelColumns;
    double width = std::max(text.width() / lines, text.widestWord());
    return {fmt::format("\\parbox{{{:.1f}em}}{{\\raggedright {}}}", width, text.code()), width,
            std::ceil(lines)};
  }

  static std::string outline(const Rectangle& box) {
    auto [x, y] = box.centre;
    return tikzPoint({x - box.width / 2, y - box.height / 2}) + " rectangle " +
           tikzPoint({x + box.width / 2, y + box.height / 2});
  }

  void addArc(const GraphLayout::Arc& arc, const Graph::Edge& edge) {
    using Style = Graph::Edge::Style;
    std::string style = arc.tip ? "->" : "-";
    style += edge.style == Style::Dashed   ? ", dashed"
             : edge.style == Style::Double ? ", double"
                                           : "";
    if (std::optional<std::string> colour = edgeColour(graph, edge))
      style += ", color=" + tikzColour(*colour);
    commands += fmt::format("\\draw[{}] {}", style, tikzPoint(arc.curve[0]));
    for (size_t i = 1; i + 2 < arc.curve.size(); i += 3)
      commands += fmt::format("\n  .. controls {} and {} .. {}", tikzPoint(arc.curve[i]),
                              tikzPoint(arc.curve[i + 1]), tikzPoint(arc.curve[i + 2]));
    commands += arc.tip ? " -- " + tikzPoint(*arc.tip) + ";\n" : ";\n";
  }

  /// TeX's letters are not those that Graphviz measured, so the content may have to shrink.
  static std::string within(const std::string& content, double width, double height) {
    return fitBox(content, fmt::format("{:.2f}em", width * EmsPerPoint),
                  fmt::format("{:.2f}em", height * EmsPerPoint));
  }

  /// A ruled table that fills the room of the node, which is in em.
  std::string box(const Graph::Node& node, double width, double height) {
    constexpr double Padding = 0.3, RowHeight = 1.2;
    std::vector<double> columns(1);
    for (const std::vector<Row>& rows : node.compartments)
      for (const Row& row : rows)
        columns.resize(std::max(columns.size(), row.size()));
    std::vector<std::string> parts;
    Typeset title = typesetter.text(node.label);
    double lines = node.label.empty() ? 0 : 1;
    if (!node.label.empty())
      parts.push_back(fmt::format("\\multicolumn{{{}}}{{c}}{{\\textbf{{{}}}}} \\\\\n",
                                  columns.size() + 1, title.code()));
    for (const std::vector<Row>& rows : node.compartments) {
      std::string part;
      for (const Row& row : rows) {
        double tallest = 1;
        for (auto [index, column] : llvm::enumerate(columns)) {
          Cell cell = index < row.size() ? row[index] : Cell();
          Wrapped text = wrapped(typesetter.cell(cell), cell.text);
          column = std::max(column, text.width);
          tallest = std::max(tallest, text.lines);
          part += text.code + " & ";
        }
        part += "\\\\\n";
        lines += tallest;
      }
      if (!part.empty())
        parts.push_back(std::move(part));
    }
    // It is set in the proportions of the node, with an empty last column to take up the slack.
    double natural = 0;
    for (double column : columns)
      natural += column + 2 * Padding;
    natural = std::max({natural, 1.15 * title.width() + 2 * Padding, width});
    double stretch = height * natural / width / RowHeight / std::max(lines, 1.0);
    return fmt::format(
        "\\renewcommand{{\\arraystretch}}{{{:.2f}}}\\setlength{{\\tabcolsep}}{{{}em}}"
        "\\resizebox*{{{:.2f}em}}{{{:.2f}em}}{{%\n"
        "\\begin{{tabular*}}{{{:.2f}em}}{{{}@{{\\extracolsep{{\\fill}}}}l@{{}}}}\n{}"
        "\\end{{tabular*}}}}",
        stretch, Padding, width, height, natural,
        llvm::join(std::vector<std::string>(columns.size(), "l"), "|"),
        llvm::join(parts, "\\hline\n"));
  }

  void addNode(const Graph::Node& node, const Rectangle& place) {
    using Shape = Graph::Node::Shape;
    constexpr double RingGap = 4;
    auto [centre, width, height] = place;
    const char* pen = node.isMarked ? "[red, thick]" : "";
    std::string content;
    if (node.shape == Shape::Box) {
      commands += fmt::format("\\draw{} {};\n", pen, outline(place));
      content = box(node, width * EmsPerPoint, height * EmsPerPoint);
    } else {
      if (node.shape == Shape::State)
        for (int ring = 0; ring <= static_cast<int>(node.isFinal); ++ring)
          commands +=
              fmt::format("\\draw{} {} ellipse ({:.1f} and {:.1f});\n", pen, tikzPoint(centre),
                          width / 2 - ring * RingGap, height / 2 - ring * RingGap);
      TikzLabel label = tikzLabel(node, colours, typesetter);
      double room = width - (node.isFinal ? 3 * RingGap : RingGap);
      content = label.width <= room * EmsPerPoint ? label.code : within(label.code, room, height);
    }
    commands += fmt::format("\\node[inner sep=0] at {} {{{}}};\n", tikzPoint(centre), content);
  }

  const Graph& graph;
  Typesetter& typesetter;
  llvm::StringMap<size_t> colours;
  std::string commands;
};

} // namespace

llvm::Expected<std::string> tikzGraph(const Graph& graph, Graphviz graphviz,
                                      Typesetter& typesetter) {
  if (graph.nodes.size() > MostTikzNodes || graph.edges.size() > MostTikzEdges)
    return llvm::createStringError(fmt::format("{} nodes and {} arcs are too many for a page",
                                               graph.nodes.size(), graph.edges.size()));
  llvm::Expected<std::string> text = graphviz(writeDot(graph), {"json0"});
  if (!text)
    return text.takeError();
  llvm::Expected<GraphLayout> layout = readLayout(*text, graph);
  if (!layout)
    return layout.takeError();
  if (llvm::Error error =
          checkPictureSize(layout->size.x * EmsPerPoint, layout->size.y * EmsPerPoint))
    return error;
  return GraphPainter(graph, typesetter).paint(std::move(*layout));
}

} // namespace anoa::report
