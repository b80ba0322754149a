#include "Reports.h"

namespace anoa {

ExampleTree exampleTree(const Wording& wording, const Reading& reading, size_t root,
                        const std::string& heading) {
  ExampleTree tree{heading, {}, wording.input(reading)};
  bool hasDecided = false;
  for (size_t i = reading.subtreeStarts()[root]; i <= root; ++i) {
    const DerivationStep& step = reading.steps[i];
    bool follows = !step.children && i >= reading.decision && !std::exchange(hasDecided, true);
    tree.nodes.push_back({wording.label(step.symbol), step.symbol.isToken(), step.children, follows,
                          i == reading.focus});
  }
  return tree;
}

std::vector<ExampleTree> exampleTrees(const Wording& wording, const Example& example,
                                      const std::array<std::string, 2>& headings) {
  return {exampleTree(wording, example.readings[0], example.roots[0], headings[0]),
          exampleTree(wording, example.readings[1], example.roots[1], headings[1])};
}

} // namespace anoa
