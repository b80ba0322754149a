#include "anoa/Plan/Texts.h"

namespace anoa {
namespace {

/// For each state, the states that arcs into it come from, with their symbols. A marker has none.
using Arrivals = IdVector<PlanStateId, std::vector<std::pair<PlanStateId, std::optional<Symbol>>>>;

Arrivals arrivalsOf(const AttributedNet& machines) {
  Arrivals arrivals(machines.states.size());
  for (PlanStateId id : machines.states.ids()) {
    for (const PlanArc& arc : machines.states[id].arcs)
      arrivals[arc.target].emplace_back(id, arc.symbol);
    for (const PlanMarker& marker : machines.states[id].markers)
      arrivals[marker.target].emplace_back(id, std::nullopt);
  }
  return arrivals;
}

} // namespace

bool readsOwnText(const AttributedNet& machines, const Action& action) {
  return llvm::any_of(action.events, [&](const Event& event) {
    return llvm::any_of(event.registers, [&](RegisterId id) {
      return machines.registers[id].home == Register::Home::Match ||
             machines.registers[id].home == Register::Home::MatchSoFar;
    });
  });
}

bool bindsText(const AttributedNet& machines, const Event& event) {
  return event.kind == Event::Kind::Bind && llvm::any_of(event.registers, [&](RegisterId id) {
           return !machines.registers[id].attribute;
         });
}

TextNeeds findTextNeeds(const AttributedNet& machines) {
  TextNeeds needs;
  Arrivals arrivals = arrivalsOf(machines);
  for (const Action& action : machines.actions) {
    if (readsOwnText(machines, action)) {
      bool isOneToken =
          !arrivals[action.from].empty() &&
          llvm::all_of(arrivals[action.from], [&](const auto& arrival) {
            return arrivals[arrival.first].empty() && arrival.second && arrival.second->isToken();
          });
      needs.ofRules |= !isOneToken;
      if (isOneToken) {
        needs.afterOneToken.insert(action.from);
        needs.afterReadToken.insert(action.from);
      }
    }
    for (const Event& event : action.events) {
      if (!bindsText(machines, event))
        continue;
      needs.ofRules |= event.symbol.isRule();
      std::set<PlanStateId> states{action.from};
      for (unsigned age = 0; age < event.age; ++age)
        for (PlanStateId state : std::exchange(states, {}))
          for (const auto& [source, symbol] : arrivals[state])
            states.insert(source);
      needs.afterReadToken.merge(states);
    }
  }
  return needs;
}

} // namespace anoa
