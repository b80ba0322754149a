#include "Reports.h"

namespace anoa {

std::vector<ExampleTree> exampleTrees(const Wording& wording, const Example& example,
                                      const std::array<std::string, 2>& headings) {
  std::vector<ExampleTree> trees;
  for (auto [reading, root, heading] : llvm::zip(example.readings, example.roots, headings)) {
    ExampleTree tree{heading, {}, wording.input(reading)};
    bool hasDecided = false;
    for (size_t i = reading.subtreeStarts()[root]; i <= root; ++i) {
      const DerivationStep& step = reading.steps[i];
      bool follows = !step.children && i >= reading.decision && !std::exchange(hasDecided, true);
      tree.nodes.push_back({wording.label(step.symbol), step.symbol.isToken(), step.children,
                            follows, i == reading.focus});
    }
    trees.push_back(std::move(tree));
  }
  return trees;
}

} // namespace anoa
