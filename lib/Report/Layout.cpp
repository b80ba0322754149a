#include "Layout.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::report {
namespace {

constexpr double PointsPerInch = 72;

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

std::vector<const llvm::json::Object*> objectsOf(const llvm::json::Object& root,
                                                 llvm::StringRef key) {
  std::vector<const llvm::json::Object*> objects;
  if (const llvm::json::Array* list = root.getArray(key))
    for (const llvm::json::Value& element : *list)
      if (const llvm::json::Object* object = element.getAsObject())
        objects.push_back(object);
  return objects;
}

std::optional<GraphLayout::Arc> readArc(const llvm::json::Object& object) {
  GraphLayout::Arc arc{pointsOf(object, "pos")};
  if (!arc.curve.empty() && object.getString("pos").value_or("").starts_with("e,")) {
    arc.tip = arc.curve.front();
    arc.curve.erase(arc.curve.begin());
  }
  if (std::vector<Point> at = pointsOf(object, "lp"); !at.empty())
    arc.label = Rectangle{at[0]};
  return arc.curve.size() >= 4 ? std::optional(std::move(arc)) : std::nullopt;
}

} // namespace

llvm::Expected<GraphLayout> readLayout(llvm::StringRef json, const course::Graph& graph) {
  llvm::Expected<llvm::json::Value> parsed = llvm::json::parse(json);
  if (!parsed)
    return llvm::createStringError("Graphviz's layout cannot be read: " +
                                   toString(parsed.takeError()));
  const llvm::json::Object* root = parsed->getAsObject();
  if (!root || pointsOf(*root, "bb").size() != 2)
    return llvm::createStringError("Graphviz's layout has no size");

  GraphLayout layout{pointsOf(*root, "bb")[1]};
  if (std::vector<double> height = numbersOf(*root, "lheight"); !height.empty())
    layout.floor = height[0] * PointsPerInch;
  layout.nodes.resize(graph.nodes.size());
  layout.groups.resize(graph.groups.size());
  layout.arcs.resize(graph.edges.size());
  size_t placed = 0;
  for (const llvm::json::Object* object : objectsOf(*root, "objects")) {
    std::vector<Point> frame = pointsOf(*object, "bb"), centre = pointsOf(*object, "pos");
    std::vector<double> width = numbersOf(*object, "width"), height = numbersOf(*object, "height");
    if (auto group = indexIn(*object, "name", "cluster", graph.groups.size());
        group && frame.size() == 2)
      layout.groups[*group] = {{(frame[0].x + frame[1].x) / 2, (frame[0].y + frame[1].y) / 2},
                               frame[1].x - frame[0].x,
                               frame[1].y - frame[0].y};
    if (auto node = indexIn(*object, "name", "n", graph.nodes.size());
        node && !centre.empty() && !width.empty() && !height.empty()) {
      layout.nodes[*node] = {centre[0], width[0] * PointsPerInch, height[0] * PointsPerInch};
      ++placed;
    }
  }
  for (const llvm::json::Object* object : objectsOf(*root, "edges")) {
    std::optional<GraphLayout::Arc> arc = readArc(*object);
    std::optional<size_t> edge = indexIn(*object, "id", "e", graph.edges.size());
    if (arc)
      (edge ? layout.arcs[*edge] : layout.arcs.emplace_back()) = *arc;
    placed += arc && edge;
  }
  if (placed != graph.nodes.size() + graph.edges.size())
    return llvm::createStringError("Graphviz did not place all of it");
  return layout;
}

} // namespace anoa::report
