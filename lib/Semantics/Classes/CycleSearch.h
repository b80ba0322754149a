// Whether some tree has a cycle of dependences.
//
// The quick test merges all paths through a rule and all trees of a child, which is the test for
// strong noncircularity. Only if that finds a cycle does Knuth's exact test follow: it keeps them
// apart, shortest input first, and drops a graph that an earlier one covers.
#pragma once

#include "Reachability.h"

namespace anoa {

/// The start of a path through a rule, with a tree for each rule that it enters.
struct PartialTree {
  RuleId rule;
  /// Indices of trees: this one without its last arc, and the tree of the rule that the arc enters.
  uint32_t previous = UINT32_MAX;
  uint32_t child = UINT32_MAX;
  /// None at the start of the rule.
  const DependenceArc* arc = nullptr;
  /// Once the rule has ended, its summary.
  Reachability reach;
};

struct CycleSearch {
  enum class Verdict { NoCycle, Cycle, TooLarge };

  Verdict verdict = Verdict::NoCycle;
  std::vector<PartialTree> trees;
  /// The tree with the cycle: of an entry rule if one has it. After TooLarge, the last one built.
  uint32_t root = 0;

  /// The steps of a tree's path, from the first arc to the last.
  std::vector<const PartialTree*> pathOf(uint32_t tree) const;
};

enum class SearchDepth {
  /// Only the quick test. A cycle that it finds gives TooLarge, and no trees.
  Quick,
  /// Up to the first tree with a cycle.
  AnyTree,
  /// On to such a tree of an entry rule.
  WholeInput
};

CycleSearch searchForCycle(const Grammar& grammar, const Equations& equations,
                           const Dependences& dependences,
                           SearchDepth depth = SearchDepth::WholeInput);

} // namespace anoa
