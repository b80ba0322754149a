// Graphviz lays the graph out, and TikZ draws it there with TeX's own letters.
#include "../Colours.h"
#include "../Drawing.h"
#include "Tikz.h"

#include "anoa/Support/Format.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::report {
namespace {

constexpr size_t MostTikzNodes = 150, MostTikzEdges = 300;
/// Graphviz measures in points, with a font of 13.
constexpr double EmsPerPoint = 1 / 12.5, PointsPerInch = 72;

/// The numbers of an attribute such as `pos` or `bb`.
std::vector<double> numbersOf(const llvm::json::Object& object, llvm::StringRef key) {
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(object.getString(key).value_or(""), words, ", \\\n");
  std::vector<double> numbers;
  for (llvm::StringRef word : words)
    if (double number = 0; llvm::to_float(word, number))
      numbers.push_back(number);
  return numbers;
}

std::vector<Point> pointsOf(const llvm::json::Object& object, llvm::StringRef key) {
  std::vector<double> numbers = numbersOf(object, key);
  std::vector<Point> points;
  for (size_t i = 0; i + 1 < numbers.size(); i += 2)
    points.push_back({numbers[i], numbers[i + 1]});
  return points;
}

/// The 3 of `n3`, if it is below `count`.
std::optional<size_t> indexIn(const llvm::json::Object& object, llvm::StringRef key,
                              llvm::StringRef prefix, size_t count) {
  llvm::StringRef name = object.getString(key).value_or("");
  size_t index = 0;
  if (name.consume_front(prefix) && llvm::to_integer(name, index) && index < count)
    return index;
  return std::nullopt;
}

std::string tikzPoint(Point point) { return fmt::format("({:.1f},{:.1f})", point.x, point.y); }

class GraphPainter {
public:
  GraphPainter(const Graph& graph, Typesetter& typesetter)
      : graph(graph), typesetter(typesetter), colours(numberAttributes(graph)) {}

  void addObject(const llvm::json::Object& object) {
    std::vector<Point> frame = pointsOf(object, "bb"), centre = pointsOf(object, "pos");
    std::vector<double> width = numbersOf(object, "width"), height = numbersOf(object, "height");
    if (auto group = indexIn(object, "name", "cluster", graph.groups.size());
        group && frame.size() == 2)
      commands +=
          fmt::format("\\draw[gray, rounded corners] {} rectangle {};\n"
                      "\\node[anchor=north west, inner sep=0.5em] at {} {{{}}};\n",
                      tikzPoint(frame[0]), tikzPoint(frame[1]), tikzPoint({frame[0].x, frame[1].y}),
                      typesetter.text(graph.groups[*group]).code());
    if (auto node = indexIn(object, "name", "n", graph.nodes.size());
        node && !centre.empty() && !width.empty() && !height.empty())
      addNode(graph.nodes[*node], centre[0], width[0] * PointsPerInch, height[0] * PointsPerInch);
  }

  void addEdge(const llvm::json::Object& object) {
    using Style = Graph::Edge::Style;
    // The tip of an arrow comes first, and then the points of Bézier curves.
    std::vector<Point> points = pointsOf(object, "pos");
    bool hasTip = object.getString("pos").value_or("").starts_with("e,");
    if (points.size() < (hasTip ? 5U : 4U))
      return;
    std::string path = tikzPoint(points[hasTip]);
    for (size_t i = hasTip + 1; i + 2 < points.size(); i += 3)
      path += fmt::format("\n  .. controls {} and {} .. {}", tikzPoint(points[i]),
                          tikzPoint(points[i + 1]), tikzPoint(points[i + 2]));
    if (hasTip)
      path += " -- " + tikzPoint(points[0]);

    std::string style = hasTip ? "->" : "-";
    // The arrow into an initial state is none of the graph's edges.
    if (std::optional<size_t> index = indexIn(object, "id", "e", graph.edges.size())) {
      const Graph::Edge& edge = graph.edges[*index];
      style += edge.style == Style::Dashed   ? ", dashed"
               : edge.style == Style::Double ? ", double"
                                             : "";
      if (std::optional<std::string> colour = edgeColour(graph, edge))
        style += ", color=" + tikzColour(*colour);
      if (std::vector<Point> at = pointsOf(object, "lp"); !at.empty())
        labels += fmt::format("\\node[font=\\small] at {} {{{}}};\n", tikzPoint(at[0]),
                              wrapped(typesetter.text(labelOf(edge)), edge.label));
      ++painted;
    }
    commands += fmt::format("\\draw[{}] {};\n", style, path);
  }

  llvm::Expected<std::string> finish() const {
    if (painted != graph.nodes.size() + graph.edges.size())
      return llvm::createStringError("Graphviz did not place all of it");
    return tikzPicture(commands + labels, EmsPerPoint);
  }

private:
  /// On as many lines as Graphviz has made room for.
  static std::string wrapped(const Typeset& text, llvm::StringRef plain) {
    if (displayWidth(plain) <= LabelColumns)
      return text.code();
    return fmt::format("\\parbox{{{:.1f}em}}{{\\centering {}}}",
                       text.width() * LabelColumns / static_cast<double>(displayWidth(plain)),
                       text.code());
  }

  /// TeX's letters are not those that Graphviz measured, so the content may have to shrink.
  static std::string within(const std::string& content, double width, double height) {
    return fmt::format("\\resizebox{{\\ifdim\\width>{0:.2f}em {0:.2f}em\\else\\width\\fi}}{{!}}{{"
                       "\\resizebox*{{!}}{{\\ifdim\\totalheight>{1:.2f}em {1:.2f}em"
                       "\\else\\totalheight\\fi}}{{%\n{2}}}}}",
                       width * EmsPerPoint, height * EmsPerPoint, content);
  }

  /// A ruled table that fills the room of the node.
  std::string box(const Graph::Node& node, double width, double height) {
    size_t columns = 1;
    for (const std::vector<Row>& rows : node.compartments)
      for (const Row& row : rows)
        columns = std::max(columns, row.size());
    std::vector<std::string> parts;
    size_t lines = 0;
    if (!node.label.empty()) {
      parts.push_back(fmt::format("\\multicolumn{{{}}}{{c}}{{\\textbf{{{}}}}} \\\\\n", columns,
                                  typesetter.text(node.label).code()));
      ++lines;
    }
    for (const std::vector<Row>& rows : node.compartments) {
      std::string part;
      for (const Row& row : rows) {
        std::vector<std::string> cells(columns);
        for (auto [cell, code] : llvm::zip(row, cells))
          code = wrapped(typesetter.cell(cell), cell.text);
        part += llvm::join(cells, " & ") + " \\\\\n";
      }
      if (!part.empty())
        parts.push_back(std::move(part));
      lines += rows.size();
    }
    // A row of LaTeX is 1.2em high before it is stretched.
    double stretch = height * EmsPerPoint / 1.2 / static_cast<double>(std::max<size_t>(lines, 1));
    return fmt::format(
        "\\renewcommand{{\\arraystretch}}{{{:.2f}}}\\setlength{{\\tabcolsep}}{{0.3em}}"
        "\\resizebox*{{{:.2f}em}}{{{:.2f}em}}{{%\n"
        "\\begin{{tabular}}{{{}}}\n{}\\end{{tabular}}}}",
        std::min(stretch, 2.0), width * EmsPerPoint, height * EmsPerPoint,
        llvm::join(std::vector<std::string>(columns, "l"), "|"), llvm::join(parts, "\\hline\n"));
  }

  void addNode(const Graph::Node& node, Point centre, double width, double height) {
    using Shape = Graph::Node::Shape;
    constexpr double RingGap = 4;
    const char* pen = node.isMarked ? "[red, thick]" : "";
    std::string content;
    if (node.shape == Shape::Box) {
      commands += fmt::format("\\draw{} {} rectangle {};\n", pen,
                              tikzPoint({centre.x - width / 2, centre.y - height / 2}),
                              tikzPoint({centre.x + width / 2, centre.y + height / 2}));
      content = box(node, width, height);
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
    ++painted;
  }

  const Graph& graph;
  Typesetter& typesetter;
  llvm::StringMap<size_t> colours;
  std::string commands, labels;
  size_t painted = 0;
};

} // namespace

llvm::Expected<std::string> tikzGraph(const Graph& graph, Graphviz graphviz,
                                      Typesetter& typesetter) {
  if (graph.nodes.size() > MostTikzNodes || graph.edges.size() > MostTikzEdges)
    return llvm::createStringError(fmt::format("{} nodes and {} arcs are too many for a page",
                                               graph.nodes.size(), graph.edges.size()));
  llvm::Expected<std::string> text = graphviz(writeDot(graph), "json0");
  if (!text)
    return text.takeError();
  llvm::Expected<llvm::json::Value> parsed = llvm::json::parse(*text);
  if (!parsed)
    return llvm::createStringError("Graphviz's layout cannot be read: " +
                                   toString(parsed.takeError()));
  const llvm::json::Object* layout = parsed->getAsObject();
  std::vector<Point> frame = layout ? pointsOf(*layout, "bb") : std::vector<Point>();
  if (frame.size() != 2)
    return llvm::createStringError("Graphviz's layout has no size");
  if (llvm::Error error = checkPictureSize(frame[1].x * EmsPerPoint, frame[1].y * EmsPerPoint))
    return error;

  GraphPainter painter(graph, typesetter);
  for (auto [key, add] :
       {std::pair("objects", &GraphPainter::addObject), {"edges", &GraphPainter::addEdge}})
    if (const llvm::json::Array* list = layout->getArray(key))
      for (const llvm::json::Value& element : *list)
        if (const llvm::json::Object* object = element.getAsObject())
          (painter.*add)(*object);
  return painter.finish();
}

} // namespace anoa::report
