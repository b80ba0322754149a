// Directed graphs over small integers, and the one fixed point that first sets, follow sets and
// lookaheads all are: each node's set includes those of its successors.
#pragma once

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLExtras.h"

#include <cstdint>
#include <utility>
#include <vector>

namespace anoa {

class Digraph {
public:
  using Edges = std::vector<std::pair<uint32_t, uint32_t>>;

  Digraph(size_t nodes, const Edges& edges);

  size_t size() const { return starts.size() - 1; }
  llvm::ArrayRef<uint32_t> successors(uint32_t node) const {
    return llvm::ArrayRef(targets).slice(starts[node], starts[node + 1] - starts[node]);
  }

  struct Components {
    /// Each node's strongly connected component. No edge leads to one with a higher number.
    std::vector<uint32_t> of;
    /// The nodes by increasing component.
    std::vector<uint32_t> order;
  };
  Components components() const;

  /// Grows `setOf(node)` until it includes the set of each successor, in one pass over the edges.
  template <class SetOf> void propagate(SetOf setOf) const {
    Components parts = components();
    for (size_t begin = 0, end = 0; begin < size(); begin = end) {
      uint32_t leader = parts.order[begin];
      auto& shared = setOf(leader);
      for (; end < size() && parts.of[parts.order[end]] == parts.of[leader]; ++end)
        for (uint32_t successor : successors(parts.order[end]))
          shared |= setOf(successor);
      for (size_t i = begin + 1; i < end; ++i)
        setOf(parts.order[i]) = shared;
    }
  }

private:
  std::vector<uint32_t> starts;
  std::vector<uint32_t> targets;
};

} // namespace anoa
