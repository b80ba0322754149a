#include "Reductions.h"

#include <cassert>
#include <map>

namespace anoa {

ReductionPlanner::ReductionPlanner(const ShiftReduceInput& input)
    : input(input), machines(input.machines), actionKeys(input.grammar) {
  stack.frames.resize(input.grammar.rules.size());
  for (RuleId rule : input.grammar.rules.ids())
    for (RegisterId id : machines.rules[rule].registers)
      if (const Register& held = machines.registers[id];
          held.home == Register::Home::Own && held.outlivesMarker)
        stack.frames[rule].registers.push_back(id);
  for (const Action& action : machines.actions)
    for (const Event& event : action.events)
      stack.frames[machines.states[action.from].rule].saved.insert(event.attributes.begin(),
                                                                   event.attributes.end());
  for (std::optional<unsigned> depth : input.lr.depths)
    stack.longestHandle = std::max(stack.longestHandle, depth.value_or(0));
}

Reduction::FrameUse ReductionPlanner::frameUseOf(ActionId id) const {
  const PlanState& state = machines.states[machines.actions[id].from];
  if (stack.frames[state.rule].empty())
    return Reduction::FrameUse::None;
  if (state.hasFrame)
    return Reduction::FrameUse::Top;
  bool makesFrame = llvm::any_of(state.markers, [&](const PlanMarker& marker) {
    return marker.action == id && machines.states[marker.target].hasFrame;
  });
  return makesFrame ? Reduction::FrameUse::Push : Reduction::FrameUse::None;
}

Reduction ReductionPlanner::plan(ActionId id) const {
  const Action& action = machines.actions[id];
  std::optional<unsigned> length = input.lr.depths[StateId(action.from.index())];
  Reduction reduction{{id}, frameUseOf(id), length, length == 0U};
  assert(llvm::all_of(action.events,
                      [&](const Event& event) {
                        return event.kind != Event::Kind::Bind || !length || event.age < *length;
                      }) &&
         "an action reads only entries of its handle");
  assert(
      (reduction.frame != Reduction::FrameUse::None ||
       llvm::all_of(action.events, [](const Event& event) { return event.attributes.empty(); })) &&
      "replaced inherited attributes are saved in a frame");
  return reduction;
}

bool ReductionPlanner::givesValues(const Action& action) const {
  return action.isExit && !input.buildsTree &&
         !input.grammar.rules[machines.states[action.from].rule].synthesized.empty();
}

bool ReductionPlanner::hasWork(const Reduction& reduction) const {
  const Action& action = machines.actions[reduction.actions.front()];
  return !action.events.empty() || reduction.frame != Reduction::FrameUse::None ||
         givesValues(action);
}

ReductionPlanner::Key ReductionPlanner::keyOf(const Reduction& reduction) {
  const Action& action = machines.actions[reduction.actions.front()];
  bool exitDiffers = input.buildsTree || reduction.frame != Reduction::FrameUse::None ||
                     givesValues(action) || readsOwnText(machines, action);
  return {actionKeys.of(action),
          !action.events.empty() && input.texts.afterOneToken.contains(action.from),
          reduction.frame,
          hasWork(reduction) ? machines.states[action.from].rule : RuleId(),
          action.isExit && exitDiffers,
          reduction.length,
          reduction.isEmpty && input.buildsTree};
}

TableCode planTableCode(const ShiftReduceInput& input) {
  ReductionPlanner planner(input);
  TableCode code{planner.layout()};
  std::map<ReductionPlanner::Key, size_t> numbers;
  for (ActionId id : input.machines.actions.ids()) {
    Reduction reduction = planner.plan(id);
    // The tables have the length too, so all that only pop can be one case.
    if (!planner.hasWork(reduction))
      reduction.length.reset();
    auto [entry, isNew] = numbers.try_emplace(planner.keyOf(reduction), code.reductions.size());
    if (isNew)
      code.reductions.push_back(std::move(reduction));
    else
      code.reductions[entry->second].actions.push_back(id);
  }
  auto actionCount = [](const Reduction& reduction) { return reduction.actions.size(); };
  code.commonest =
      std::ranges::max_element(code.reductions, {}, actionCount) - code.reductions.begin();
  return code;
}

} // namespace anoa
