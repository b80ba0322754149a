#include "anoa/Plan/DescentItems.h"

namespace anoa {

DescentItems::DescentItems(const ItemPrinter& items, const AttributedNet& machines,
                           const DescentFunction& function)
    : items(items), machines(machines), function(function) {
  for (const auto& [id, state] : function.states)
    for (const DescentBranch& branch : state.branches)
      addBranch(id, branch);
  if (!function.loop)
    return;
  // The loop stands for the state after the left operand, which gets a number that no other has.
  PlanStateId afterOperand(machines.states.size());
  StateId initial(machines.rules[function.rule].states.front().index());
  entering[StateId(afterOperand.index())].emplace_back(initial, function.rule);
  for (const OperatorLoop::Operators& operators : function.loop->operators)
    addBranch(afterOperand, operators.branch);
}

void DescentItems::addBranch(PlanStateId source, const DescentBranch& branch) {
  StateId from(source.index());
  // A marker reads nothing, so the state behind it is entered in the same way.
  for (auto state = function.states.find(branch.arc.target); state != function.states.end();) {
    ItemPrinter::Ways& ways = entering[StateId(state->first.index())];
    if (branch.arc.symbol.isRule())
      ways.emplace_back(from, branch.arc.symbol);
    else
      for (TokenId token : branch.tokens.elements())
        ways.emplace_back(from, token);
    const std::optional<PlanMarker>& marker = state->second.marker;
    state = marker ? function.states.find(marker->target) : function.states.end();
  }
}

std::string DescentItems::lines(PlanStateId state) const {
  return items.lines(machines.states[state].origin, StateId(state.index()), [&](StateId id) {
    auto found = entering.find(id);
    return found == entering.end() ? ItemPrinter::Ways() : found->second;
  });
}

} // namespace anoa
