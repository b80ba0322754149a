// Where Graphviz has put the parts of a graph. The unit is a point, and y grows upwards.
#pragma once

#include "Drawing.h"

namespace anoa::report {

struct Rectangle {
  Point centre;
  double width = 0, height = 0;
};

struct GraphLayout {
  struct Arc {
    /// A start, and then three points for each cubic Bézier curve.
    std::vector<Point> curve;
    /// Of the arrow, a little past the end of the curve.
    std::optional<Point> tip;
    /// Its size is 0 until someone who knows the font has set it.
    std::optional<Rectangle> label;
  };

  Point size;
  /// The tables below the graph reach up to here.
  double floor = 0;
  /// One for each node and group of the graph.
  std::vector<Rectangle> nodes, groups;
  /// One for each edge of the graph, and then the arrows into initial states.
  std::vector<Arc> arcs;
};

/// `json` is what `dot -Tjson0` gives for writeDot(graph).
llvm::Expected<GraphLayout> readLayout(llvm::StringRef json, const course::Graph& graph);

/// Graphviz keeps a label clear of nodes, but lets arcs and frames run through it, or sets it far
/// from its own arc. This moves each such label along its arc to the freest place beside it.
void placeLabels(GraphLayout& layout);

} // namespace anoa::report
