#include "anoa/Semantics/Events.h"

#include "StepOrder.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/SparseBitVector.h"

namespace anoa {
namespace {

using LiveSet = llvm::SparseBitVector<>;

/// Turns what is live after an event into what is live before it.
using BackwardStep = llvm::function_ref<void(PathEvent&, LiveSet&)>;

LiveSet liveAfter(const std::vector<LiveSet>& live, const EventArc& arc) {
  return arc.isExit() ? LiveSet() : live[arc.target];
}

/// What is live at each state. The last call of `step` on each event sees the final solution.
std::vector<LiveSet> solveLiveness(RuleEvents& states, BackwardStep step) {
  std::vector<LiveSet> live(states.size());
  std::vector<std::vector<uint32_t>> sources(states.size());
  llvm::SetVector<uint32_t> work;
  for (auto [state, arcs] : llvm::enumerate(states)) {
    work.insert(state);
    for (const EventArc& arc : arcs)
      if (!arc.isExit())
        sources[arc.target].push_back(state);
  }
  while (!work.empty()) {
    uint32_t state = work.pop_back_val();
    bool grew = false;
    for (EventArc& arc : states[state]) {
      LiveSet here = liveAfter(live, arc);
      for (PathEvent& event : llvm::reverse(arc.events))
        step(event, here);
      grew |= live[state] |= here;
    }
    if (grew)
      work.insert(sources[state].begin(), sources[state].end());
  }
  return live;
}

class EventLister {
public:
  EventLister(const Grammar& grammar, const Equations& equations, RuleId rule)
      : grammar(grammar), equations(equations), paths(equations.paths[rule]) {}

  RuleEvents run() {
    for (const std::vector<PathArc>& arcs : paths.states) {
      states.emplace_back();
      for (const PathArc& arc : arcs)
        states.back().push_back(convert(arc));
    }
    if (paths.hasSteps) {
      closePlaces();
      findLastReads();
      findPartialReads();
      findResultReads();
    }
    return std::move(states);
  }

private:
  static PathEvent closing(PlaceId place) { return {PathEvent::Kind::Close, {}, place}; }

  llvm::ArrayRef<Access> accessesOf(const PathEvent& event) const {
    if (event.kind != PathEvent::Kind::Run)
      return {};
    return equations.statements[event.step.statement].accesses;
  }

  EventArc convert(const PathArc& path) const {
    EventArc arc{{}, path.symbol ? grammar.exprs[path.symbol].symbol : EndToken, path.target};
    for (const Step& step : orderSteps(equations, path.steps))
      arc.events.push_back({PathEvent::Kind::Run, step});
    if (path.symbol) {
      PlaceId place = equations.placeOf[path.symbol];
      if (arc.symbol.isRule() || !equations.places[place].variables.empty())
        arc.events.push_back({PathEvent::Kind::Symbol, {}, place, arc.symbol});
    }
    return arc;
  }

  /// A place is live from its symbol to the last use of that instance.
  void closePlaces() {
    std::vector<PathEvent> reversed;
    auto step = [&](PathEvent& event, LiveSet& live) {
      if (event.kind == PathEvent::Kind::Symbol) {
        if (!live.test(event.place.index()) && !equations.places[event.place].variables.empty())
          reversed.push_back(closing(event.place));
        live.reset(event.place.index());
      }
      for (auto [k, access] : llvm::enumerate(accessesOf(event))) {
        PlaceId place = equations.variables[access.variable].place;
        if (place != paths.leftSide && !(event.step.ahead & accessBit(k)) &&
            live.test_and_set(place.index()))
          reversed.push_back(closing(place));
      }
    };
    std::vector<LiveSet> live = solveLiveness(states, [&](PathEvent& event, LiveSet& here) {
      step(event, here);
      reversed.clear();
    });
    for (auto [state, arcs] : llvm::enumerate(states))
      for (EventArc& arc : arcs) {
        reversed.clear();
        if (arc.isExit())
          reversed.push_back(closing(paths.leftSide));
        LiveSet here = liveAfter(live, arc);
        for (PathEvent& event : llvm::reverse(arc.events)) {
          step(event, here);
          reversed.push_back(event);
        }
        for (unsigned place : live[state] - here)
          reversed.push_back(closing(PlaceId(place)));
        arc.events.assign(reversed.rbegin(), reversed.rend());
      }
  }

  void findLastReads() {
    solveLiveness(states, [&](PathEvent& event, LiveSet& live) {
      if (event.kind == PathEvent::Kind::Close)
        for (VariableId variable : equations.places[event.place].variables) {
          if (equations.variables[variable].kind == Variable::Kind::Defined)
            live.set(variable.index());
          else
            live.reset(variable.index());
        }
      event.lastReads = 0;
      for (auto [k, access] : llvm::enumerate(accessesOf(event))) {
        unsigned variable = access.variable.index();
        if (!equations.variables[access.variable].attribute || event.step.readsFinal & accessBit(k))
          continue;
        if (access.reads && (access.writes || !live.test(variable)))
          event.lastReads |= accessBit(k);
        if (access.usesOldValue() && !(event.step.defines & accessBit(k)))
          live.set(variable);
        else
          live.reset(variable);
      }
    });
  }

  void findPartialReads() {
    solveLiveness(states, [&](PathEvent& event, LiveSet& willWrite) {
      if (event.kind == PathEvent::Kind::Close)
        for (VariableId variable : equations.places[event.place].variables)
          willWrite.reset(variable.index());
      for (auto [k, access] : llvm::enumerate(accessesOf(event))) {
        if (access.writes)
          willWrite.set(access.variable.index());
        if (willWrite.test(access.variable.index()))
          event.readsPartial |= accessBit(k) & ~event.step.readsFinal;
      }
    });
  }

  /// A statement that reads a partial value on some path reads a local on all of them, so that the
  /// last round of a loop is no different from the others.
  void findResultReads() {
    llvm::DenseMap<StatementId, AccessMask> readsPartial;
    forEachEvent(states, [&](const PathEvent& event) {
      if (event.kind == PathEvent::Kind::Run)
        readsPartial[event.step.statement] |= event.readsPartial;
    });
    forEachEvent(states, [&](PathEvent& event) {
      for (auto [k, access] : llvm::enumerate(accessesOf(event)))
        if (isResult(access.variable))
          event.readsResult |=
              accessBit(k) & (event.step.readsFinal | ~readsPartial.lookup(event.step.statement));
    });
  }

  bool isResult(VariableId id) const {
    const Variable& variable = equations.variables[id];
    return variable.place == paths.leftSide && variable.kind == Variable::Kind::Defined;
  }

  const Grammar& grammar;
  const Equations& equations;
  const RulePaths& paths;
  RuleEvents states;
};

} // namespace

Events listEvents(const Grammar& grammar, const Equations& equations) {
  Events events;
  for (RuleId rule : grammar.rules.ids())
    events.add(EventLister(grammar, equations, rule).run());
  return events;
}

std::vector<AttributeId> attributesOfRule(const Grammar& grammar, RuleId rule) {
  std::vector<AttributeId> attributes = grammar.rules[rule].inherited;
  llvm::append_range(attributes, grammar.rules[rule].synthesized);
  return attributes;
}

ExprId alternativeOf(const Grammar& grammar, const Equations& equations, PlaceId id) {
  const Place& place = equations.places[id];
  ExprId body = grammar.rules[place.rule].body;
  if (!body || place.isLeftSide())
    return {};
  ExprId expr = place.symbols.front();
  while (equations.parentOf[expr] != body)
    expr = equations.parentOf[expr];
  return expr;
}

} // namespace anoa
