// All the trees of one input, shared in a graph that is read off the Earley vector.
//
// A node is an item at a position, or a rule over a stretch of the input. Each of its alternatives
// joins a shorter item and, after an arc on a rule, that rule's node. Every node has some finite
// tree, so there are infinitely many trees exactly when the root leads to a cycle.
#pragma once

#include "Traces.h"

#include "anoa/Tables/Earley.h"

namespace anoa::course {

class Forest {
public:
  /// `vector` is that of `tokens` and the net's first entry. Gives nothing if the graph
  /// takes more than `mostSteps`.
  static std::optional<Forest> build(const Net& net, RuleId entry, const EarleyVector& vector,
                                     llvm::ArrayRef<TokenId> tokens, size_t mostSteps);

  /// In decimal, or `infinite`.
  std::string count() const;
  /// Up to `limit` distinct trees. A higher limit only adds to the end.
  std::vector<rt::TreeBuilder> trees(size_t limit, Lexemes input) const;

private:
  friend class ForestBuilder;

  /// One way to derive a node, as in a shared packed parse forest: the node of the item before the
  /// last arc, and that of the rule on the arc. Node 0 stands for a part that is not there.
  struct PackedNode {
    uint32_t before = 0;
    uint32_t child = 0;
  };
  struct Node {
    /// The rule of a rule's node, whose alternatives have a final item as `before`.
    RuleId rule;
    std::vector<PackedNode> alternatives;
  };

  std::vector<Node> nodes;
  /// Each node after those that it needs, but for cycles. The root is last; empty if there is none.
  std::vector<uint32_t> order;
  bool hasCycle = false;
};

} // namespace anoa::course
