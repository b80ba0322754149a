// What several writers must show in the same way.
#include "Formats.h"

#include "Colours.h"

namespace anoa::report {

std::vector<size_t> usedColumns(const Section& section) {
  std::vector<bool> isUsed;
  auto look = [&](const Row& row) {
    isUsed.resize(std::max(isUsed.size(), row.size()));
    for (auto [column, cell] : llvm::enumerate(row))
      isUsed[column] = isUsed[column] || !cell.text.empty();
  };
  look(Row(section.header.begin(), section.header.end()));
  llvm::for_each(section.rows, look);
  std::vector<size_t> columns;
  for (size_t column = 0; column < isUsed.size(); ++column)
    if (isUsed[column])
      columns.push_back(column);
  return columns;
}

Cell labelOf(const Graph::Node& node) { return {node.label, node.clashes}; }

Cell labelOf(const Graph::Edge& edge) {
  Cell label(edge.label, edge.clashes);
  label.isMarked = edge.isMarked;
  return label;
}

std::string attributeLine(const Graph::Attribute& attribute) {
  return (attribute.isInherited ? "↓ " : "↑ ") + attribute.name + " = " + attribute.value;
}

std::optional<std::string> edgeColour(const Graph& graph, const Graph::Edge& edge) {
  if (edge.isMarked)
    return MarkColour;
  if (std::optional<size_t> colour = graph.nodes[edge.to].colour)
    return attributeColour(*colour);
  return std::nullopt;
}

} // namespace anoa::report
