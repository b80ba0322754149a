#include "LookaheadRules.h"

#include "llvm/ADT/SetVector.h"

namespace anoa {

const IdSet<RuleId>& LookaheadRules::beginningsOf(RuleId rule) {
  auto [entry, isNew] = beginnings.try_emplace(rule, net.machines.size());
  llvm::SetVector<StateId> reached;
  if (isNew)
    reached.insert(net.machines[rule].initial);
  for (size_t next = 0; next < reached.size(); ++next) {
    const NetState& state = net.states[reached[next]];
    entry->second.insert(state.machine);
    for (const Arc& arc : state.arcs) {
      if (arc.symbol.isToken())
        continue;
      StateId initial = net.machines[arc.symbol.rule()].initial;
      reached.insert(initial);
      if (guides.nullable[initial])
        reached.insert(arc.target);
    }
  }
  return entry->second;
}

bool LookaheadRules::involves(RuleId rule, const IdSet<RuleId>& rivals) {
  auto takesSides = [&](RuleId which) {
    return rivals.intersects(beginningsOf(which)) && !rivals.isSubsetOf(beginningsOf(which));
  };
  if (rivals.contains(rule) || takesSides(rule))
    return true;
  return llvm::any_of(net.machines[rule].states, [&](StateId state) {
    IdSet<RuleId> begun(net.machines.size());
    for (const Arc& arc : net.states[state].arcs)
      if (arc.symbol.isRule() && takesSides(arc.symbol.rule()))
        begun |= beginningsOf(arc.symbol.rule());
    return rivals.isSubsetOf(begun);
  });
}

bool LookaheadRules::cover(const LrState& state, const LrConflict& conflict) {
  if (!named || named->empty())
    return named.has_value();
  IdSet<RuleId> rivals(net.machines.size());
  for (unsigned choice : conflict.choices) {
    StateId item = conflict.kind == LrConflict::Kind::Convergence
                       ? state.convergences[choice].target
                       : state.reductions[choice].item;
    // The plan only leaves a marker in a conflict if it means to look ahead there.
    if (net.isMarker(net.states[item].machine))
      return true;
    rivals.insert(net.states[item].machine);
  }
  if (conflict.kind == LrConflict::Kind::ShiftReduce)
    for (const LrItem& item : state.items)
      if (net.states[item.state].arcOn(conflict.token))
        rivals.insert(net.states[item.state].machine);
  auto [entry, isNew] = known.try_emplace(rivals);
  if (isNew)
    entry->second = llvm::any_of(*named, [&](RuleId rule) { return involves(rule, rivals); });
  return entry->second;
}

} // namespace anoa
