#include "anoa/Analysis/Guides.h"

#include "anoa/Support/Digraph.h"
#include "anoa/Support/HornClauses.h"

namespace anoa {
namespace {

IdVector<StateId, bool> findNullable(const Net& net) {
  HornClauses clauses(net.states.size());
  for (StateId id : net.states.ids()) {
    if (net.states[id].isFinal())
      clauses.add(id.index());
    for (const Arc& arc : net.states[id].arcs)
      if (arc.symbol.isRule())
        clauses.add(id.index(),
                    {net.machines[arc.symbol.rule()].initial.index(), arc.target.index()});
  }
  IdVector<StateId, bool> nullable(net.states.size());
  for (StateId id : net.states.ids())
    nullable[id] = clauses.holds(id.index());
  return nullable;
}

IdVector<RuleId, bool> findUsedMachines(const Net& net) {
  IdVector<RuleId, bool> used(net.machines.size());
  std::vector<RuleId> work = net.starts;
  while (!work.empty()) {
    RuleId rule = work.back();
    work.pop_back();
    if (used[rule])
      continue;
    used[rule] = true;
    for (StateId state : net.machines[rule].states)
      for (const Arc& arc : net.states[state].arcs)
        if (arc.symbol.isRule())
          work.push_back(arc.symbol.rule());
  }
  return used;
}

} // namespace

TokenSet Guides::guide(const Net& net, const Arc& arc) const {
  if (arc.symbol.isToken()) {
    TokenSet tokens = net.noTokens();
    tokens.insert(arc.symbol.token());
    return tokens;
  }
  StateId initial = net.machines[arc.symbol.rule()].initial;
  TokenSet tokens = first[initial];
  if (nullable[initial]) {
    tokens |= first[arc.target];
    if (nullable[arc.target])
      tokens |= follow[net.states[arc.target].machine];
  }
  return tokens;
}

Guides computeGuides(const Net& net) {
  Guides guides;
  guides.nullable = findNullable(net);
  guides.used = findUsedMachines(net);

  guides.first.assign(net.states.size(), net.noTokens());
  Digraph::Edges edges;
  for (StateId id : net.states.ids())
    for (const Arc& arc : net.states[id].arcs) {
      if (arc.symbol.isToken()) {
        guides.first[id].insert(arc.symbol.token());
        continue;
      }
      StateId initial = net.machines[arc.symbol.rule()].initial;
      edges.emplace_back(id.index(), initial.index());
      if (guides.nullable[initial])
        edges.emplace_back(id.index(), arc.target.index());
    }
  Digraph(net.states.size(), edges).propagate([&](uint32_t node) -> TokenSet& {
    return guides.first[StateId(node)];
  });

  guides.follow.assign(net.machines.size(), net.noTokens());
  edges.clear();
  for (const NetState& state : net.states)
    for (const Arc& arc : state.arcs)
      if (arc.symbol.isRule() && guides.used[state.machine]) {
        guides.follow[arc.symbol.rule()] |= guides.first[arc.target];
        if (guides.nullable[arc.target])
          edges.emplace_back(arc.symbol.rule().index(), state.machine.index());
      }
  Digraph(net.machines.size(), edges).propagate([&](uint32_t node) -> TokenSet& {
    return guides.follow[RuleId(node)];
  });
  return guides;
}

} // namespace anoa
