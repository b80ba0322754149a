#include "anoa/CodeGen/Tables/Depths.h"

namespace anoa {

bool isMarker(const Net& net, Symbol symbol) {
  return symbol.isRule() && net.machines[symbol.rule()].kind == Machine::Kind::Marker;
}

StackDepths computeDepths(const Net& net) {
  // A state is first unseen, then has a depth, then perhaps none: it is visited at most twice.
  StackDepths depths(net.states.size());
  IdSet<StateId> seen(net.states.size());
  std::vector<StateId> work;
  auto reach = [&](StateId state, std::optional<unsigned> depth) {
    if (seen.contains(state) && (!depths[state] || depths[state] == depth))
      return;
    depths[state] = seen.contains(state) ? std::nullopt : depth;
    seen.insert(state);
    work.push_back(state);
  };
  for (const Machine& machine : net.machines)
    reach(machine.initial, 0);
  while (!work.empty()) {
    StateId state = work.back();
    work.pop_back();
    for (const Arc& arc : net.states[state].arcs) {
      std::optional<unsigned> depth = isMarker(net, arc.symbol) ? 0 : depths[state];
      reach(arc.target, depth ? std::optional(*depth + 1) : std::nullopt);
    }
  }
  return depths;
}

} // namespace anoa
