#include "anoa/Plan/Depths.h"

#include <map>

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

StateId sourceOfItem(const Net& net, const LrState& state, Symbol symbol, StateId item) {
  for (StateId source : state.kernel)
    if (const Arc* arc = net.states[source].arcOn(symbol); arc && arc->target == item)
      return source;
  return net.machines[net.states[item].machine].initial;
}

/// Equal for two moves from `state` to `target` if a handle goes back through them alike. Empty if
/// no handle needs to.
static std::vector<uint32_t> wayIn(const Net& net, const StackDepths& depths, const LrState& state,
                                   Symbol symbol, const LrState& target) {
  bool isUnique = isMarker(net, symbol) ||
                  llvm::any_of(state.convergences,
                               [&](const auto& meeting) { return meeting.symbol == symbol; });
  std::vector<uint32_t> way;
  for (StateId item : target.kernel)
    if (!depths[item])
      way.push_back(sourceOfItem(net, state, symbol, item).index());
  if (isUnique && !way.empty())
    way.push_back(symbol.letter());
  return way;
}

std::optional<LrAutomaton> separateWaysIn(const Net& net, const StackDepths& depths,
                                          const LrAutomaton& automaton) {
  if (llvm::all_of(depths, [](std::optional<unsigned> depth) { return depth.has_value(); }))
    return std::nullopt;
  std::optional<LrAutomaton> separated;
  std::map<std::pair<LrStateId, size_t>, LrStateId> copies;
  for (LrStateId id : automaton.states.ids()) {
    const LrState& state = automaton.states[id];
    std::map<LrStateId, std::map<std::vector<uint32_t>, size_t>> ways;
    for (auto [index, move] : llvm::enumerate(state.transitions)) {
      auto& known = ways[move.target];
      size_t number =
          known
              .try_emplace(wayIn(net, depths, state, move.symbol, automaton.states[move.target]),
                           known.size())
              .first->second;
      if (number == 0)
        continue;
      if (!separated)
        separated = automaton;
      separated->states[id].transitions[index].target =
          copies.try_emplace({move.target, number}, automaton.states.size() + copies.size())
              .first->second;
    }
  }
  if (separated)
    separated->states.resize(automaton.states.size() + copies.size());
  for (auto [way, copy] : copies)
    separated->states[copy] = separated->states[way.first];
  return separated;
}

} // namespace anoa
