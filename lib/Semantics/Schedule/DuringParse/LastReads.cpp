// Liveness of registers on the machines: a read after which its register is dead may move the
// value.
#include "Machines.h"

#include <map>

namespace anoa {
namespace {

using LiveSet = std::set<RegisterId>;
/// An inherited attribute of a rule.
using Inheritance = std::pair<RuleId, AttributeId>;

class LastReadFinder {
public:
  LastReadFinder(const MachineInput& input, AttributedNet& machines)
      : input(input), machines(machines), live(machines.states.size()) {}

  void run() {
    for (const RulePlan& rule : machines.rules)
      if (!rule.registers.empty())
        solve(rule);
    findShared();
    for (const PlanState& state : machines.states) {
      for (const PlanMarker& marker : state.markers) {
        finish(state.rule, machines.actions[marker.action], live[marker.target]);
        for (RegisterId id : live[marker.target])
          machines.registers[id].outlivesMarker = true;
      }
      if (state.exit)
        finish(state.rule, machines.actions[state.exit], results(state.rule));
    }
  }

private:
  LiveSet results(RuleId rule) const {
    return {machines.rules[rule].results.begin(), machines.rules[rule].results.end()};
  }

  llvm::ArrayRef<Access> accessesOf(const Event& event) const {
    return input.equations->statements[event.statement].accesses;
  }

  /// Turns what is live after `event` into what is live before it.
  void stepBack(const Event& event, LiveSet& set) const {
    if (event.kind == Event::Kind::Bind)
      for (RegisterId id : event.registers)
        set.erase(id);
    if (event.kind != Event::Kind::Run)
      return;
    for (auto [access, id] : llvm::zip_equal(accessesOf(event), event.registers))
      if (access.writes)
        set.erase(id);
    for (auto [index, access, id] : llvm::enumerate(accessesOf(event), event.registers))
      if (access.usesOldValue() && (event.defines & accessBit(index)) == 0)
        set.insert(id);
  }

  /// A plain assignment needs no old value, but it does need the object.
  void keepAssigned(const Event& event) {
    if (event.kind == Event::Kind::Run)
      for (auto [index, access, id] : llvm::enumerate(accessesOf(event), event.registers))
        if (access.writes && (event.defines & accessBit(index)) == 0)
          machines.registers[id].outlivesMarker = true;
  }

  LiveSet before(ActionId action, LiveSet set) const {
    for (const Event& event : llvm::reverse(machines.actions[action].events))
      stepBack(event, set);
    return set;
  }

  void solve(const RulePlan& rule) {
    for (bool changed = true; changed;) {
      changed = false;
      for (PlanStateId id : llvm::reverse(rule.states)) {
        const PlanState& state = machines.states[id];
        LiveSet set = state.exit ? before(state.exit, results(state.rule)) : LiveSet();
        for (const PlanMarker& marker : state.markers)
          set.merge(before(marker.action, live[marker.target]));
        for (const PlanArc& arc : state.arcs) {
          set.insert(live[arc.target].begin(), live[arc.target].end());
          set.insert(arc.inherited.begin(), arc.inherited.end());
        }
        changed |= set != live[id];
        live[id] = std::move(set);
      }
    }
  }

  /// A rule may move from an inherited attribute only if no caller needs that value afterwards.
  void findShared() {
    std::multimap<Inheritance, Inheritance> handedOn;
    std::vector<Inheritance> work;
    for (const PlanState& state : machines.states) {
      for (const PlanArc& arc : state.arcs) {
        for (auto [index, id] : llvm::enumerate(arc.inherited)) {
          Inheritance callee{arc.symbol.rule(),
                             input.grammar.rules[arc.symbol.rule()].inherited[index]};
          if (live[arc.target].contains(id) || llvm::count(arc.inherited, id) > 1)
            work.push_back(callee);
          if (machines.registers[id].home == Register::Home::Caller)
            handedOn.emplace(Inheritance(state.rule, machines.registers[id].attribute), callee);
        }
      }
    }
    while (!work.empty()) {
      Inheritance next = work.back();
      work.pop_back();
      if (shared.insert(next).second)
        for (auto [caller, callee] : llvm::make_range(handedOn.equal_range(next)))
          work.push_back(callee);
    }
  }

  void finish(RuleId rule, Action& action, LiveSet set) {
    for (Event& event : llvm::reverse(action.events)) {
      if (event.kind == Event::Kind::Bind)
        std::erase_if(event.registers, [&](RegisterId id) { return !set.contains(id); });
      if (event.kind == Event::Kind::Run) {
        for (auto [index, access, id] : llvm::enumerate(accessesOf(event), event.registers)) {
          const Register& held = machines.registers[id];
          bool isShared =
              held.home == Register::Home::Caller && shared.contains({rule, held.attribute});
          if (access.isMovable && !isShared && (access.writes || !set.contains(id)) &&
              llvm::count(event.registers, id) == 1)
            event.moves |= accessBit(index);
        }
      }
      keepAssigned(event);
      stepBack(event, set);
    }
    std::erase_if(action.events, [](const Event& event) {
      return event.kind == Event::Kind::Bind && event.registers.empty();
    });
  }

  const MachineInput& input;
  AttributedNet& machines;
  IdVector<PlanStateId, LiveSet> live;
  std::set<Inheritance> shared;
};

} // namespace

void findLastReads(const MachineInput& input, AttributedNet& machines) {
  LastReadFinder(input, machines).run();
}

} // namespace anoa
