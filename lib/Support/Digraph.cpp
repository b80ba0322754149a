#include "anoa/Support/Digraph.h"

#include <algorithm>
#include <numeric>

namespace anoa {

Digraph::Digraph(size_t nodes, const Edges& edges) : starts(nodes + 1), targets(edges.size()) {
  for (auto [from, to] : edges)
    ++starts[from];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (auto [from, to] : llvm::reverse(edges))
    targets[--starts[from]] = to;
}

// Tarjan's algorithm, on a stack of its own.
Digraph::Components Digraph::components() const {
  constexpr uint32_t Unseen = 0;
  constexpr uint32_t Done = UINT32_MAX;
  struct Visit {
    uint32_t node;
    uint32_t nextEdge;
    uint32_t depth;
  };
  Components result{std::vector<uint32_t>(size()), {}};
  std::vector<uint32_t> lowest(size(), Unseen);
  std::vector<uint32_t> open;
  std::vector<Visit> visits;
  uint32_t count = 0;

  auto enter = [&](uint32_t node) {
    open.push_back(node);
    lowest[node] = open.size();
    visits.push_back({node, starts[node], lowest[node]});
  };
  for (uint32_t root = 0; root < size(); ++root) {
    if (lowest[root] == Unseen)
      enter(root);
    while (!visits.empty()) {
      Visit& visit = visits.back();
      if (visit.nextEdge < starts[visit.node + 1]) {
        uint32_t successor = targets[visit.nextEdge];
        if (lowest[successor] == Unseen) {
          enter(successor);
        } else {
          lowest[visit.node] = std::min(lowest[visit.node], lowest[successor]);
          ++visit.nextEdge;
        }
        continue;
      }
      if (lowest[visit.node] == visit.depth) {
        for (; open.size() >= visit.depth; open.pop_back()) {
          lowest[open.back()] = Done;
          result.of[open.back()] = count;
          result.order.push_back(open.back());
        }
        ++count;
      }
      visits.pop_back();
    }
  }
  return result;
}

} // namespace anoa
