#include "anoa/Plan/LrMachine.h"

#include "anoa/Analysis/OpenChoices.h"

#include <map>

namespace anoa {
namespace {

using StackDepths = IdVector<StateId, std::optional<unsigned>>;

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
      std::optional<unsigned> depth = net.isMarker(arc.symbol) ? 0 : depths[state];
      reach(arc.target, depth ? std::optional(*depth + 1) : std::nullopt);
    }
  }
  return depths;
}

/// Equal for two moves from `state` to `target` if a handle goes back through them alike. Empty if
/// no handle needs to.
std::vector<uint32_t> wayIn(const Net& net, const StackDepths& depths, const LrState& state,
                            Symbol symbol, const LrState& target) {
  bool isUnique = net.isMarker(symbol) ||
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

void separateWaysIn(const Net& net, const StackDepths& depths, LrAutomaton& automaton) {
  if (!llvm::is_contained(depths, std::nullopt))
    return;
  std::map<std::pair<LrStateId, size_t>, LrStateId> copies;
  for (LrState& state : automaton.states) {
    std::map<LrStateId, std::map<std::vector<uint32_t>, size_t>> ways;
    for (LrTransition& move : state.transitions) {
      auto& known = ways[move.target];
      std::vector<uint32_t> way =
          wayIn(net, depths, state, move.symbol, automaton.states[move.target]);
      if (size_t number = known.try_emplace(std::move(way), known.size()).first->second)
        move.target =
            copies.try_emplace({move.target, number}, automaton.states.size() + copies.size())
                .first->second;
    }
  }
  automaton.states.resize(automaton.states.size() + copies.size());
  for (auto [way, copy] : copies)
    automaton.states[copy] = automaton.states[way.first];
}

} // namespace

bool isAccepting(const Grammar& grammar, const LrMachine& lr, LrStateId state) {
  return !grammar.readsEnd || llvm::any_of(lr.automaton.states[state].kernel, [&](StateId item) {
    return lr.net.machines[lr.net.states[item].machine].kind == Machine::Kind::Start;
  });
}

StateId sourceOfItem(const Net& net, const LrState& state, Symbol symbol, StateId item) {
  for (StateId source : state.kernel)
    if (const Arc* arc = net.states[source].arcOn(symbol); arc && arc->target == item)
      return source;
  return net.machines[net.states[item].machine].initial;
}

LrMachine planLrMachine(Net net, LrAutomaton automaton) {
  applyOpenChoices(automaton);
  StackDepths depths = computeDepths(net);
  separateWaysIn(net, depths, automaton);
  return {std::move(net), std::move(automaton), std::move(depths)};
}

} // namespace anoa
