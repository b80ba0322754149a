#include "Colours.h"

#include "anoa/Support/Format.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

namespace anoa::report {

std::string attributeColour(size_t number) {
  constexpr std::array Chosen{"1b6ec2", "c76a00", "1e8a4c", "9147c9",
                              "008c99", "c2409a", "857a00", "8a5a44"};
  if (number < Chosen.size())
    return Chosen[number];
  // Steps of the golden ratio keep hues apart. They stay between orange and magenta.
  double hue = 1 + 9.5 * std::fmod(static_cast<double>(number) * 0.6180339887, 1);
  auto channel = [&](double offset) {
    double position = std::fmod(offset + hue, 12);
    return std::lround(95 - 65 * std::clamp(std::min(position - 3, 9 - position), -1.0, 1.0));
  };
  return fmt::format("{:02x}{:02x}{:02x}", channel(0), channel(8), channel(4));
}

llvm::StringMap<size_t> numberAttributes(const course::Graph& graph) {
  std::set<llvm::StringRef> names;
  for (const course::Graph::Node& node : graph.nodes)
    for (const course::Graph::Attribute& attribute : node.attributes)
      names.insert(attribute.name);
  llvm::StringMap<size_t> numbers;
  for (llvm::StringRef name : names)
    numbers.try_emplace(name, numbers.size());
  return numbers;
}

} // namespace anoa::report
