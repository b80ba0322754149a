#include "Machines.h"
#include "Verify.h"

namespace anoa {
namespace {

/// What does not depend on where markers may stand.
struct RuleSchedules {
  AttributedNet machines;
  IdVector<RuleId, Schedule> schedules;
};

OrObstacle<RuleSchedules> scheduleRules(const Grammar& grammar, const Equations* equations) {
  RuleSchedules scheduled;
  scheduled.machines.rules.resize(grammar.rules.size());
  scheduled.schedules.resize(grammar.rules.size());
  if (!equations)
    return {std::move(scheduled), {}};
  RegisterMap registers = assignRegisters(grammar, *equations, scheduled.machines);
  for (RuleId rule : grammar.rules.ids()) {
    if (!equations->paths[rule].hasSteps)
      continue;
    OrObstacle<Schedule> schedule =
        scheduleRule(grammar, *equations, registers, scheduled.machines, rule);
    if (!schedule.plan)
      return {std::nullopt, schedule.obstacle};
    scheduled.schedules[rule] = std::move(*schedule.plan);
  }
  return {std::move(scheduled), {}};
}

OrObstacle<AttributedNet> buildMachines(const MachineInput& input, const RuleSchedules& scheduled) {
  AttributedNet machines = scheduled.machines;
  for (RuleId rule : input.grammar.rules.ids())
    if (std::optional<Note> obstacle = addMachine(input, rule, scheduled.schedules[rule], machines))
      return {std::nullopt, *obstacle};
  findLastReads(input, machines);
  verifyAttributedNet(input.equations, machines, input.isDescent);
  return {std::move(machines), {}};
}

/// States keep their numbers, and markers come in the order of their states.
Net netOf(const Grammar& grammar, const Net& refined, const AttributedNet& machines) {
  Net net;
  for (const RulePlan& rule : machines.rules) {
    Machine machine{Machine::Kind::Rule, StateId(rule.states.front().index()), {}};
    for (PlanStateId id : rule.states) {
      const PlanState& planned = machines.states[id];
      NetState state{planned.rule, static_cast<unsigned>(machine.states.size()), {}, {}};
      for (const PlanArc& arc : planned.arcs)
        state.arcs.push_back({arc.symbol, StateId(arc.target.index()), {}});
      if (planned.exit)
        state.exits.emplace_back(refined.states[planned.origin].exits.front()).tag =
            planned.exit.index();
      machine.states.push_back(net.states.add(std::move(state)));
    }
    net.machines.push_back(std::move(machine));
  }
  net.complete(grammar);
  for (PlanStateId id : machines.states.ids()) {
    for (const PlanMarker& marker : machines.states[id].markers) {
      RuleId machine(net.machines.size());
      StateId only = net.states.add({machine, 0, {}, {Exit{{}, marker.action.index(), {}}}});
      net.machines.push_back({Machine::Kind::Marker, only, {only}});
      net.states[StateId(id.index())].arcs.push_back({machine, StateId(marker.target.index()), {}});
    }
  }
  return net;
}

/// Bans every marker that takes part in a conflict, and says whether there was one.
bool banConflictingMarkers(const MarkedAutomaton& plan, std::set<MarkerSite>& banned) {
  size_t before = banned.size();
  for (const LrConflict& conflict : plan.automaton.conflicts) {
    if (conflict.kind == LrConflict::Kind::Convergence)
      continue;
    for (unsigned choice : conflict.choices) {
      StateId item = plan.automaton.states[conflict.state].reductions[choice].item;
      if (plan.net.machines[plan.net.states[item].machine].kind != Machine::Kind::Marker)
        continue;
      ActionId action(plan.net.states[item].exits.front().tag);
      const PlanState& state = plan.machines.states[plan.machines.actions[action].from];
      const PlanMarker& marker = *llvm::find_if(
          state.markers, [&](const PlanMarker& other) { return other.action == action; });
      if (marker.isUnconditional) {
        banned.emplace(state.origin, std::nullopt);
        continue;
      }
      for (const PlanArc& arc : plan.machines.states[marker.target].arcs)
        banned.emplace(state.origin, arc.symbol);
    }
  }
  return banned.size() != before;
}

/// Recovery by an `error` rule goes back to an earlier state, which a marker could have popped.
std::set<MarkerSite> sitesBannedByErrorRules(const Net& net) {
  std::set<MarkerSite> sites;
  if (llvm::none_of(net.states, [](const NetState& state) { return state.arcOn(ErrorToken); }))
    return sites;
  for (StateId id : net.states.ids()) {
    sites.emplace(id, std::nullopt);
    for (const Arc& arc : net.states[id].arcs)
      sites.emplace(id, arc.symbol);
  }
  return sites;
}

} // namespace

OrObstacle<AttributedNet> attributeForDescent(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                              const Equations* equations) {
  OrObstacle<RuleSchedules> scheduled = scheduleRules(grammar, equations);
  if (!scheduled.plan)
    return {std::nullopt, scheduled.obstacle};
  return buildMachines({grammar, syntax, equations, true, {}}, *scheduled.plan);
}

OrObstacle<MarkedAutomaton> attributeForShiftReduce(const Grammar& grammar,
                                                    const SyntaxAnalysis& syntax,
                                                    const Equations* equations) {
  OrObstacle<RuleSchedules> scheduled = scheduleRules(grammar, equations);
  if (!scheduled.plan)
    return {std::nullopt, scheduled.obstacle};
  MachineInput input{grammar, syntax, equations, false, sitesBannedByErrorRules(syntax.net)};
  // Each round may ban just one more marker, so all of them share the limit.
  Budget budget(limits::AutomatonSteps + 4 * syntax.automaton.steps);
  for (;;) {
    OrObstacle<AttributedNet> machines = buildMachines(input, *scheduled.plan);
    if (!machines.plan)
      return {std::nullopt, machines.obstacle};
    Net net = netOf(grammar, syntax.net, *machines.plan);
    // Markers join contexts that were apart, so LALR could find conflicts that it did not have.
    std::optional<LrAutomaton> automaton = buildLr(net, {LrMethod::Ielr}, nullptr, &budget);
    if (!automaton)
      return {std::nullopt,
              {grammar.rules[grammar.entries.front()].span,
               "the automaton would have too many states"}};
    MarkedAutomaton plan{std::move(*machines.plan), std::move(net), std::move(*automaton)};
    if (!banConflictingMarkers(plan, input.banned))
      return {std::move(plan), {}};
  }
}

} // namespace anoa
