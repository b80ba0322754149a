// Every label is written as an HTML-like string, which has one set of escapes.
#include "Formats.h"

#include "anoa/Support/Escapes.h"
#include "anoa/Support/Format.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>

namespace anoa::report {
namespace {

constexpr const char* MarkColour = "#c62828";

/// Breaks long text at blanks.
std::string dotText(llvm::StringRef text, llvm::StringRef lineBreak = "<br/>") {
  constexpr size_t Width = 44;
  std::string result;
  size_t column = 0;
  for (llvm::StringRef word : llvm::split(text, ' ')) {
    if (!result.empty())
      result += column + displayWidth(word) > Width ? (column = 0, lineBreak) : " ";
    column += displayWidth(word) + 1;
    // Graphviz reads `\N` and the like even here.
    for (char c : escapeMarkup(word))
      result.append(c == '\\' ? 2 : 1, c);
  }
  return result.empty() ? " " : result;
}

std::string dotCell(const Cell& cell, size_t span) {
  std::string text = dotText(cell.text);
  if (cell.isMarked)
    text = fmt::format(R"(<font color="{}">{} !</font>)", MarkColour, text);
  return fmt::format(R"(<td align="left" balign="left" colspan="{}">{}</td>)", span, text);
}

std::string dotBox(const Graph::Node& node) {
  size_t columns = 1;
  for (const std::vector<Row>& rows : node.compartments)
    for (const Row& row : rows)
      columns = std::max(columns, row.size());
  std::vector<std::string> parts;
  if (!node.label.empty())
    parts.push_back(
        fmt::format(R"(<tr><td colspan="{}"><b>{}</b></td></tr>)", columns, dotText(node.label)));
  for (const std::vector<Row>& rows : node.compartments) {
    std::string part;
    for (const Row& row : rows) {
      part += "<tr>";
      for (auto [index, cell] : llvm::enumerate(row))
        part += dotCell(cell, index + 1 == row.size() ? columns - index : 1);
      part += "</tr>";
    }
    if (!part.empty())
      parts.push_back(std::move(part));
  }
  return fmt::format(
      R"(<table border="{}" cellborder="0" cellspacing="0" cellpadding="4">{}</table>)",
      node.isMarked ? 2 : 1, llvm::join(parts, "<hr/>"));
}

std::string dotNode(const Graph::Node& node, size_t index) {
  using Shape = Graph::Node::Shape;
  std::string label = node.shape == Shape::Box ? dotBox(node) : dotText(node.label);
  if (!node.subscript.empty())
    label += fmt::format(R"(<font point-size="10"><sub>{}</sub></font>)", dotText(node.subscript));
  std::string style;
  if (node.shape == Shape::Box)
    style = "shape=plain";
  else if (node.shape == Shape::Text)
    style = "shape=plaintext, width=0, height=0, margin=0.05";
  else if (displayWidth(node.label + node.subscript) <= 4)
    style = node.isFinal ? "shape=doublecircle" : "shape=circle";
  else
    style = node.isFinal ? "shape=ellipse, peripheries=2" : "shape=ellipse";
  if (node.isMarked)
    style += fmt::format(R"(, color="{}")", MarkColour);
  std::string text = fmt::format("  n{} [{}, label=<{}>];\n", index, style, label);
  if (node.isInitial)
    text += fmt::format("  start{0} [shape=none, width=0, height=0, label=\"\"];\n"
                        "  start{0} -> n{0};\n",
                        index);
  return text;
}

std::string dotEdge(const Graph::Edge& edge) {
  using Style = Graph::Edge::Style;
  const char* colour = edge.isMarked ? MarkColour : "black";
  std::vector<std::string> settings;
  if (!edge.label.empty())
    settings.push_back(fmt::format("label=< {} >", dotText(edge.label)));
  if (edge.style == Style::Dashed)
    settings.emplace_back("style=dashed");
  if (edge.style == Style::Line)
    settings.emplace_back("dir=none");
  if (edge.style == Style::Double)
    settings.push_back(fmt::format(R"(color="{0}:invis:{0}")", colour));
  else if (edge.isMarked)
    settings.push_back(fmt::format(R"(color="{}")", colour));
  if (edge.isMarked)
    settings.push_back(fmt::format(R"(fontcolor="{}")", colour));
  return fmt::format("  n{} -> n{} [{}];\n", edge.from, edge.to, llvm::join(settings, ", "));
}

} // namespace

std::string writeDot(const Graph& graph) {
  std::string out = "digraph anoa {\n";
  out += fmt::format("  graph [{}, fontname=Helvetica, fontsize=13, pad=0.15];\n",
                     graph.layout == Graph::Layout::LeftToRight ? "rankdir=LR, ranksep=0.3"
                     : graph.layout == Graph::Layout::Tree      ? "ordering=out, ranksep=0.3"
                                                                : "ranksep=0.45");
  out += "  node [fontname=Helvetica, fontsize=13, margin=0.02, width=0.45, height=0.45];\n"
         "  edge [fontname=Helvetica, fontsize=12, arrowsize=0.7];\n";

  std::vector<std::string> groups(graph.groups.size());
  for (auto [index, node] : llvm::enumerate(graph.nodes)) {
    assert((!node.group || *node.group < groups.size()) && "a node is in a group of its graph");
    (node.group ? groups[*node.group] : out) += dotNode(node, index);
  }
  // Graphviz stacks frames from the bottom up.
  for (size_t i = 0; i < groups.size(); ++i) {
    size_t group = graph.layout == Graph::Layout::LeftToRight ? groups.size() - 1 - i : i;
    out += fmt::format("  subgraph cluster{} {{\n"
                       "  label=<{}>; labeljust=l; style=rounded; color=gray;\n{}  }}\n",
                       group, dotText(graph.groups[group]), groups[group]);
  }
  for (const Graph::Edge& edge : graph.edges) {
    assert(std::max(edge.from, edge.to) < graph.nodes.size() && "Graphviz would invent a node");
    out += dotEdge(edge);
  }
  return out + "}\n";
}

} // namespace anoa::report
