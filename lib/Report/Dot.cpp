// Every label is written as an HTML-like string, which has one set of escapes.
#include "Colours.h"
#include "Formats.h"
#include "Runs.h"

#include "anoa/Support/Escapes.h"
#include "anoa/Support/Format.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>

namespace anoa::report {
namespace {

/// The length of a line in the tables and sentences below a graph.
constexpr size_t SheetColumns = 90;

std::string dotEscaped(llvm::StringRef text) {
  std::string result;
  // Graphviz reads `\N` and the like even here, and takes `]]>` for an end.
  for (char c : escapeMarkup(text))
    result += c == '\\' ? "\\\\" : c == ']' ? "&#93;" : std::string(1, c);
  return result;
}

std::string dotSubscript(llvm::StringRef markup) {
  return fmt::format(R"(<font point-size="10"><sub>{}{}</sub></font>)", RunJoiner, markup);
}

std::string dotText(const Cell& cell, size_t columns = LabelColumns) {
  std::string result;
  size_t column = 0;
  bool wasMarked = false, wasLow = false;
  for (const Run& run : splitRuns(cell)) {
    std::string text;
    // A literal stays whole, and so does a blank at the start.
    for (llvm::StringRef rest = run.text; !rest.empty();) {
      llvm::StringRef word =
          rest.take_front(run.kind == Run::Kind::Plain ? rest.find(' ', 1) : rest.size());
      rest = rest.substr(word.size());
      if (column != 0 && column + displayWidth(word) > columns && word.consume_front(" ")) {
        text += "<br/>";
        column = 0;
      }
      column += displayWidth(word);
      text += dotEscaped(word);
    }
    bool isLow = run.kind == Run::Kind::Subscript;
    if (isLow)
      text = dotSubscript(text);
    else if ((wasLow || wasMarked != run.isMarked) && !result.empty() &&
             !result.ends_with("<br/>") && !text.starts_with("<br/>"))
      text.insert(0, RunJoiner);
    if (wasMarked != run.isMarked)
      result += run.isMarked ? fmt::format(R"(<font color="#{}">)", MarkColour) : "</font>";
    result += text;
    wasMarked = run.isMarked;
    wasLow = isLow;
  }
  return result.empty() ? " " : wasMarked ? result + "</font>" : result;
}

std::string dotCell(Cell cell, size_t span, size_t columns) {
  if (cell.isMarked)
    cell.text += " !";
  return fmt::format(R"(<td align="left" balign="left" colspan="{}">{}</td>)", span,
                     dotText(cell, columns));
}

std::string dotBox(const Graph::Node& node) {
  size_t columns = 1;
  for (const std::vector<Row>& rows : node.compartments)
    for (const Row& row : rows)
      columns = std::max(columns, row.size());
  std::vector<std::string> parts;
  if (!node.label.empty())
    parts.push_back(fmt::format(R"(<tr><td colspan="{}" bgcolor="#80808030"><b>{}</b></td></tr>)",
                                columns, dotText(node.label)));
  for (const std::vector<Row>& rows : node.compartments) {
    std::string part;
    for (const Row& row : rows) {
      part += "<tr>";
      for (auto [index, cell] : llvm::enumerate(row))
        part += (index == 0 ? "" : "<vr/>") +
                dotCell(cell, index + 1 == row.size() ? columns - index : 1, LabelColumns);
      part += "</tr>";
    }
    if (!part.empty())
      parts.push_back(std::move(part));
  }
  return fmt::format(
      R"(<table border="{}" cellborder="0" cellspacing="0" cellpadding="4">{}</table>)",
      node.isMarked ? 2 : 1, llvm::join(parts, "<hr/>"));
}

/// The symbol, and a line for each attribute.
std::string dotDecorated(const Graph::Node& node, const llvm::StringMap<size_t>& colours) {
  std::string rows = fmt::format("<tr><td><b>{}</b></td></tr>", dotText(node.label));
  for (const Graph::Attribute& attribute : node.attributes)
    rows +=
        fmt::format(R"(<tr><td align="left" balign="left" bgcolor="#{0}20"><font color="#{0}" )"
                    R"(point-size="11">{1}</font></td></tr>)",
                    attributeColour(colours.at(attribute.name)), dotText(attributeLine(attribute)));
  return fmt::format(R"(<table border="0" cellspacing="1" cellpadding="2">{}</table>)", rows);
}

std::string dotNode(const Graph::Node& node, size_t index, const llvm::StringMap<size_t>& colours) {
  using Shape = Graph::Node::Shape;
  std::string label = node.shape == Shape::Box   ? dotBox(node)
                      : !node.attributes.empty() ? dotDecorated(node, colours)
                                                 : dotText(labelOf(node));
  if (!node.subscript.empty())
    label += dotSubscript(dotText(node.subscript));
  std::string style;
  if (node.shape == Shape::Box || !node.attributes.empty())
    style = "shape=plain";
  else if (node.shape == Shape::Text)
    style = "shape=plaintext, width=0, height=0, margin=0.05";
  else if (displayWidth(node.label + node.subscript) <= 4)
    style = node.isFinal ? "shape=doublecircle" : "shape=circle";
  else
    style = node.isFinal ? "shape=ellipse, peripheries=2" : "shape=ellipse";
  if (node.isMarked)
    style += fmt::format(R"(, color="#{}")", MarkColour);
  if (node.colour)
    style += fmt::format(R"(, fontcolor="#{}")", attributeColour(*node.colour));
  std::string text = fmt::format("  n{} [{}, label=<{}>];\n", index, style, label);
  if (node.isInitial)
    text += fmt::format("  start{0} [shape=none, width=0, height=0, label=\"\"];\n"
                        "  start{0} -> n{0};\n",
                        index);
  return text;
}

std::string dotEdge(const Graph& graph, size_t index) {
  using Style = Graph::Edge::Style;
  const Graph::Edge& edge = graph.edges[index];
  assert(std::max(edge.from, edge.to) < graph.nodes.size() && "Graphviz would invent a node");
  std::optional<std::string> colour = edgeColour(graph, edge);
  std::vector<std::string> settings;
  // The padding keeps the label clear of its own arc and of the next.
  if (!edge.label.empty())
    settings.push_back(fmt::format(
        R"(label=<<table border="0" cellspacing="0" cellpadding="3"><tr><td>{}</td></tr></table>>)",
        dotText(labelOf(edge))));
  if (edge.style == Style::Dashed)
    settings.emplace_back("style=dashed");
  if (edge.style == Style::Line)
    settings.emplace_back("dir=none");
  if (edge.style == Style::Double)
    settings.push_back(fmt::format(R"(color="{0}:invis:{0}")", colour ? "#" + *colour : "black"));
  else if (colour)
    settings.push_back(fmt::format(R"(color="#{}")", *colour));
  settings.push_back(fmt::format("id=e{}", index));
  return fmt::format("  n{} -> n{} [{}];\n", edge.from, edge.to, llvm::join(settings, ", "));
}

std::string dotTable(const Section& section) {
  std::vector<size_t> columns = usedColumns(section);
  std::string rows;
  if (!section.header.empty()) {
    rows += "<tr>";
    for (size_t column : columns)
      rows += fmt::format(R"(<td align="left" bgcolor="#80808030"><b>{}</b></td>)",
                          dotText(column < section.header.size() ? section.header[column] : ""));
    rows += "</tr>";
  }
  for (const Row& row : section.rows) {
    rows += "\n    <tr>";
    for (size_t column : columns)
      rows += dotCell(column < row.size() ? row[column] : Cell(), 1, SheetColumns);
    rows += "</tr>";
  }
  if (columns.empty())
    return "";
  return fmt::format(R"(<table align="left" border="0" cellborder="1" cellspacing="0" )"
                     R"(cellpadding="4" color="gray50">{}</table>)",
                     rows);
}

/// The sections below each other, as the label of the whole graph.
std::string dotSheet(llvm::ArrayRef<Section> sections) {
  std::string rows;
  auto add = [&](const std::string& content) {
    rows += fmt::format("\n    <tr><td align=\"left\" balign=\"left\">{}</td></tr>", content);
  };
  for (const Section& section : sections) {
    rows += R"(<tr><td height="8"></td></tr>)";
    if (!section.title.empty())
      add("<b>" + dotText(section.title, SheetColumns) + "</b>");
    // Graphviz stretches a table to the width of the sheet. Empty cells take most of that.
    if (std::string table = dotTable(section); !table.empty())
      add(R"(<table border="0" cellspacing="0" cellpadding="0"><tr><td>)" + table + "</td>" +
          llvm::join(std::vector<std::string>(11, "<td></td>"), "") + "</tr></table>");
    if (!section.arcs.empty())
      add(dotText(section.arcs, SheetColumns));
    std::string lines;
    for (const std::string& line : fixedLines(section)) {
      // SVG drops a plain blank at the start of a line.
      std::string text = dotEscaped(line.empty() ? " " : line);
      lines += (text.starts_with(' ') ? "&#160;" + text.substr(1) : text) + "<br/>\n";
    }
    if (!lines.empty())
      add(R"(<font face="Courier">)" + lines + "</font>");
    for (const std::string& remark : section.remarks)
      add(dotText(remark, SheetColumns));
  }
  return fmt::format("  label=<<table border=\"0\" cellspacing=\"0\">{}</table>>;\n", rows);
}

} // namespace

std::string writeDot(const Graph& graph, llvm::ArrayRef<Section> below) {
  std::string out = "digraph anoa {\n";
  out += fmt::format("  graph [{}, fontname=Helvetica, fontsize=13, pad=0.15];\n",
                     graph.layout == Graph::Layout::LeftToRight ? "rankdir=LR, ranksep=0.3"
                     : graph.layout == Graph::Layout::Tree      ? "ordering=out, ranksep=0.3"
                                                                : "ranksep=0.45");
  out += "  node [fontname=Helvetica, fontsize=13, margin=0.02, width=0.45, height=0.45];\n"
         "  edge [fontname=Helvetica, fontsize=12, arrowsize=0.7];\n";

  llvm::StringMap<size_t> colours = numberAttributes(graph);
  std::vector<std::string> groups(graph.groups.size());
  for (auto [index, node] : llvm::enumerate(graph.nodes)) {
    assert((!node.group || *node.group < groups.size()) && "a node is in a group of its graph");
    (node.group ? groups[*node.group] : out) += dotNode(node, index, colours);
  }
  // Graphviz stacks frames from the bottom up.
  for (size_t i = 0; i < groups.size(); ++i) {
    size_t group = graph.layout == Graph::Layout::LeftToRight ? groups.size() - 1 - i : i;
    out += fmt::format("  subgraph cluster{} {{\n"
                       "  label=<{}>; labeljust=l; style=rounded; color=gray;\n{}  }}\n",
                       group, dotText(graph.groups[group]), groups[group]);
  }
  for (size_t edge = 0; edge < graph.edges.size(); ++edge)
    out += dotEdge(graph, edge);
  return out + (below.empty() ? "" : dotSheet(below)) + "}\n";
}

} // namespace anoa::report
