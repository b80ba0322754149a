// Lines are taken as rows of dots, which a grid keeps by place. A label pays for each dot and each
// box that it covers, for a strange arc that is as near as its own, and a little for moving.
#include "Layout.h"

#include "llvm/ADT/DenseMap.h"

#include <cmath>

namespace anoa::report {
namespace {

constexpr double DotSpacing = 2.5, GridSide = 32;
/// A label covers what is nearer than the first. It is set down at the second, and belongs to no
/// arc beyond the third.
constexpr double Clearance = 1.5, LabelGap = 3, LabelReach = 8;
constexpr size_t PlacesTried = 40;

double distanceBetween(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

double distanceTo(const Rectangle& box, Point point) {
  return std::hypot(std::max(std::abs(point.x - box.centre.x) - box.width / 2, 0.0),
                    std::max(std::abs(point.y - box.centre.y) - box.height / 2, 0.0));
}

bool overlap(const Rectangle& a, const Rectangle& b) {
  return std::abs(a.centre.x - b.centre.x) < (a.width + b.width) / 2 + Clearance &&
         std::abs(a.centre.y - b.centre.y) < (a.height + b.height) / 2 + Clearance;
}

void appendDots(std::vector<Point>& dots, Point a, Point b, Point c, Point d) {
  double length = distanceBetween(a, b) + distanceBetween(b, c) + distanceBetween(c, d);
  int steps = 1 + static_cast<int>(length / DotSpacing);
  for (int step = 0; step < steps; ++step) {
    double t = static_cast<double>(step) / steps, u = 1 - t;
    auto blend = [&](double Point::* axis) {
      return u * u * u * a.*axis + 3 * u * t * (u * b.*axis + t * c.*axis) + t * t * t * d.*axis;
    };
    dots.push_back({blend(&Point::x), blend(&Point::y)});
  }
}

void appendDots(std::vector<Point>& dots, Point from, Point to) {
  appendDots(dots, from, {(2 * from.x + to.x) / 3, (2 * from.y + to.y) / 3},
             {(from.x + 2 * to.x) / 3, (from.y + 2 * to.y) / 3}, to);
}

class LabelPlacer {
public:
  explicit LabelPlacer(GraphLayout& layout) : layout(layout) {
    for (const GraphLayout::Arc& arc : layout.arcs) {
      std::vector<Point>& dots = lines.emplace_back();
      for (size_t i = 0; i + 3 < arc.curve.size(); i += 3)
        appendDots(dots, arc.curve[i], arc.curve[i + 1], arc.curve[i + 2], arc.curve[i + 3]);
      appendDots(dots, arc.curve.back(), arc.tip.value_or(arc.curve.back()));
    }
    for (const Rectangle& frame : layout.groups) {
      auto corner = [&](int number) {
        return Point{frame.centre.x + (number % 4 < 2 ? -0.5 : 0.5) * frame.width,
                     frame.centre.y + ((number + 1) % 4 < 2 ? -0.5 : 0.5) * frame.height};
      };
      lines.emplace_back();
      for (int side = 0; side < 4; ++side)
        appendDots(lines.back(), corner(side), corner(side + 1));
    }
    for (auto [line, dots] : llvm::enumerate(lines))
      for (Point dot : dots)
        grid[{cellOf(dot.x), cellOf(dot.y)}].emplace_back(dot, line);
  }

  void place(size_t arc) {
    std::optional<Rectangle>& label = layout.arcs[arc].label;
    if (!label)
      return;
    const Rectangle given = *label;
    double least = cost(given, arc);
    if (least == 0)
      return;
    const std::vector<Point>& dots = lines[arc];
    for (size_t i = 1; i < dots.size(); i += 1 + dots.size() / PlacesTried) {
      double length = distanceBetween(dots[i - 1], dots[i]);
      if (length == 0)
        continue;
      Point normal{(dots[i - 1].y - dots[i].y) / length, (dots[i].x - dots[i - 1].x) / length};
      double offset =
          (std::abs(normal.x) * given.width + std::abs(normal.y) * given.height) / 2 + LabelGap;
      for (double side : {offset, -offset}) {
        Rectangle tried = given;
        tried.centre = {dots[i].x + side * normal.x, dots[i].y + side * normal.y};
        double moved = distanceBetween(tried.centre, given.centre);
        if (double sum = cost(tried, arc) + moved / (moved + 100); sum < least) {
          least = sum;
          label = tried;
        }
      }
    }
  }

private:
  static int cellOf(double coordinate) {
    return static_cast<int>(std::floor(coordinate / GridSide));
  }

  double cost(const Rectangle& box, size_t arc) const {
    constexpr double ForDot = 10, ForBox = 200, ForDoubt = 2, ForStraying = 4;
    double left = box.centre.x - box.width / 2, right = left + box.width;
    double bottom = box.centre.y - box.height / 2, top = bottom + box.height;
    double sum = 0, own = LabelReach, strange = LabelReach;
    if (left < -LabelGap || bottom < layout.floor - LabelGap || right > layout.size.x + LabelGap ||
        top > layout.size.y + LabelGap)
      sum += 10 * ForBox;
    for (int x = cellOf(left - LabelReach); x <= cellOf(right + LabelReach); ++x) {
      for (int y = cellOf(bottom - LabelReach); y <= cellOf(top + LabelReach); ++y) {
        auto cell = grid.find({x, y});
        if (cell == grid.end())
          continue;
        for (auto [dot, line] : cell->second) {
          double distance = distanceTo(box, dot);
          sum += distance < Clearance ? ForDot : 0;
          if (line < layout.arcs.size())
            (line == arc ? own : strange) = std::min(line == arc ? own : strange, distance);
        }
      }
    }
    for (const Rectangle& node : layout.nodes)
      sum += overlap(box, node) ? ForBox : 0;
    for (auto [index, other] : llvm::enumerate(layout.arcs))
      sum += index != arc && other.label && overlap(box, *other.label) ? ForBox : 0;
    return sum + (own == LabelReach ? ForStraying : strange < own + Clearance ? ForDoubt : 0);
  }

  GraphLayout& layout;
  /// The arcs, and then the frames.
  std::vector<std::vector<Point>> lines;
  llvm::DenseMap<std::pair<int, int>, std::vector<std::pair<Point, size_t>>> grid;
};

} // namespace

void placeLabels(GraphLayout& layout) {
  if (llvm::none_of(layout.arcs, [](auto& arc) { return arc.label.has_value(); }))
    return;
  LabelPlacer placer(layout);
  // A label that has moved may have made room for an earlier one.
  for (int round = 0; round < 2; ++round)
    for (size_t arc = 0; arc < layout.arcs.size(); ++arc)
      placer.place(arc);
}

} // namespace anoa::report
