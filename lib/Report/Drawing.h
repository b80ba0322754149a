// An attribute diagram with its positions, which SVG and LaTeX both paint. It is laid out here,
// because Graphviz cannot keep to its form. The unit is a pixel, and y grows downwards.
#pragma once

#include "anoa/Course/Document.h"

namespace anoa::report {

struct Point {
  double x = 0, y = 0;
};

struct Drawing {
  static constexpr double BoxHeight = 24;

  struct Box {
    std::string text;
    Point topLeft;
    double width = 0;
    /// That of an attribute. A symbol has none.
    std::optional<size_t> colour;
  };
  /// A cubic Bézier curve. It has the colour of the attribute that it gives a value to.
  struct Arrow {
    Point start, first, last, end;
    bool isDashed = false;
    std::optional<size_t> colour;
  };
  /// Takes the room of a box, at the left edge.
  struct Caption {
    std::string text;
    double top = 0;
    bool isTitle = false;
  };

  std::vector<Box> boxes;
  /// From the left side to each child.
  std::vector<std::pair<Point, Point>> branches;
  std::vector<Arrow> arrows;
  std::vector<Caption> captions;
  double width = 0, height = 0;
};

/// A diagram with no title gets no caption.
Drawing layOutDiagram(const course::AttributeDiagram& diagram);

} // namespace anoa::report
