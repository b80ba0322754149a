#include "Machines.h"
#include "Verify.h"
#include "anoa/Analysis/OpenChoices.h"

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
  net.dots = refined.dots;
  for (const RulePlan& rule : machines.rules) {
    Machine machine{Machine::Kind::Rule, StateId(rule.states.front().index()), {}};
    for (PlanStateId id : rule.states) {
      const PlanState& planned = machines.states[id];
      NetState state{planned.rule, static_cast<unsigned>(machine.states.size()), {}, {}};
      state.dots = refined.states[planned.origin].dots;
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

/// What becomes of a marker that takes part in a conflict.
enum class MarkerConflicts { Banned, OnlyIfNeeded, Taken };

/// Whether lookahead decides the conflict as the grammar without `marker` would have it.
bool canLookAhead(const MarkedAutomaton& plan, const LrConflict& conflict,
                  const PlanMarker& marker) {
  const Net& net = plan.net;
  auto meetsPrecedence = [&](unsigned choice) {
    StateId item = plan.automaton.states[conflict.state].reductions[choice].item;
    return comparePrecedence(net.states[item].exits.front().precedence,
                             net.tokenPrecedence[conflict.token])
        .has_value();
  };
  auto takesLeftOperand = [&](const Arc& arc) {
    const std::vector<DotId>& dots = net.states[arc.target].dots;
    return net.isMarker(arc.symbol) || net.dots[dots.front()].followsLeftOperand();
  };
  return llvm::none_of(conflict.choices, meetsPrecedence) &&
         llvm::none_of(net.states[StateId(marker.target.index())].arcs, takesLeftOperand);
}

/// Restricts every marker that takes part in a conflict, and says whether that changed anything.
bool restrictMarkers(const MarkedAutomaton& plan, MarkerConflicts policy, MachineInput& input) {
  size_t before = input.banned.size() + input.costly.size();
  for (const LrConflict& conflict : plan.automaton.conflicts) {
    if (conflict.kind == LrConflict::Kind::Convergence)
      continue;
    for (unsigned choice : conflict.choices) {
      StateId item = plan.automaton.states[conflict.state].reductions[choice].item;
      if (!plan.net.isMarker(plan.net.states[item].machine))
        continue;
      ActionId action(plan.net.states[item].exits.front().tag);
      const PlanState& state = plan.machines.states[plan.machines.actions[action].from];
      const PlanMarker& marker = *llvm::find_if(
          state.markers, [&](const PlanMarker& other) { return other.action == action; });
      bool isAllowed = policy != MarkerConflicts::Banned && !marker.isUnconditional &&
                       canLookAhead(plan, conflict, marker);
      if (isAllowed && policy == MarkerConflicts::Taken)
        continue;
      if (marker.isUnconditional) {
        input.banned.emplace(state.origin, std::nullopt);
        continue;
      }
      for (const PlanArc& arc : plan.machines.states[marker.target].arcs)
        (isAllowed ? input.costly : input.banned).emplace(state.origin, arc.symbol);
    }
  }
  return input.banned.size() + input.costly.size() != before;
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
  bool mayLookAhead = grammar.looksAhead() && equations && !equations->traits.feedsScanner &&
                      settlesWithinRules(syntax.net, syntax.automaton);
  MarkerConflicts policy = mayLookAhead ? MarkerConflicts::OnlyIfNeeded : MarkerConflicts::Banned;
  for (;;) {
    OrObstacle<AttributedNet> machines = buildMachines(input, *scheduled.plan);
    // An event that cannot wait may also need the markers of the loops before it.
    if (!machines.plan && !input.costly.empty()) {
      input.costly.clear();
      policy = MarkerConflicts::Taken;
      continue;
    }
    if (!machines.plan)
      return {std::nullopt, machines.obstacle};
    Net net = netOf(grammar, syntax.net, *machines.plan);
    // Markers join contexts that were apart, so LALR could find conflicts that it did not have.
    std::optional<LrAutomaton> automaton =
        buildLr(net,
                {.lookahead = syntax.lrOptions.lookahead,
                 .splitsOnlyForPrecedence = syntax.lrOptions.splitsOnlyForPrecedence},
                nullptr, &budget);
    if (!automaton)
      return {std::nullopt,
              {grammar.rules[grammar.entries.front()].span,
               "the automaton would have too many states"}};
    MarkedAutomaton plan{std::move(*machines.plan), std::move(net), std::move(*automaton)};
    if (!restrictMarkers(plan, policy, input))
      return {std::move(plan), {}};
  }
}

} // namespace anoa
