#include "Formats.h"

#include "anoa/Support/Format.h"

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

  llvm::Expected<std::string> all = graphviz(source, "svg");
  if (!all)
    return all.takeError();
  std::vector<std::string> pictures;
  for (llvm::StringRef rest = *all; rest.contains("</svg>");) {
    auto [picture, after] = rest.split("</svg>");
    pictures.push_back(picture.ltrim().str() + "</svg>\n");
    rest = after;
  }
  if (pictures.size() != graphs.size())
    return llvm::createStringError(
        fmt::format("Graphviz failed: it drew {} of {} pictures", pictures.size(), graphs.size()));
  return pictures;
}

} // namespace anoa::report
