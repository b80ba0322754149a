#include "Pilot.h"

#include <map>

namespace anoa::course {
namespace {

class PilotBuilder {
public:
  PilotBuilder(const Net& net, LrAutomaton automaton) : net(net), pilot{std::move(automaton)} {
    pilot.numberOf.resize(pilot.automaton.states.size());
  }

  Pilot build() {
    reach(pilot.automaton.initials[0]);
    for (size_t from = 0; from < sources.size(); ++from)
      addTransitions(from);
    for (const LrConflict& conflict : pilot.automaton.conflicts)
      if (std::optional<unsigned> number = pilot.numberOf[conflict.state])
        addConflict(pilot.states[*number], conflict);
    return std::move(pilot);
  }

private:
  /// Two states of the engine that differ only in the start machine are one m-state.
  std::optional<unsigned> reach(LrStateId id) {
    if (pilot.numberOf[id])
      return pilot.numberOf[id];
    const LrState& source = pilot.automaton.states[id];
    Pilot::MState state;
    std::vector<std::pair<StateId, TokenSet>> key;
    for (auto [index, item] : llvm::enumerate(source.items)) {
      if (net.machines[net.states[item.state].machine].kind == Machine::Kind::Start)
        continue;
      bool isBase = index < source.kernel.size();
      (isBase ? state.base : state.closure).push_back(item);
      if (isBase)
        key.emplace_back(item.state, item.lookahead);
    }
    if (state.base.empty() && state.closure.empty())
      return std::nullopt;
    auto [entry, isNew] = numbers.try_emplace(std::move(key), sources.size());
    if (isNew) {
      sources.push_back(id);
      pilot.states.push_back(std::move(state));
    }
    return pilot.numberOf[id] = entry->second;
  }

  void addTransitions(size_t from) {
    std::map<Symbol, std::vector<StateId>> moves;
    for (const LrItem& item :
         llvm::concat<LrItem>(pilot.states[from].base, pilot.states[from].closure))
      for (const Arc& arc : net.states[item.state].arcs)
        moves[arc.symbol].push_back(arc.target);
    for (auto& [symbol, targets] : moves) {
      llvm::sort(targets);
      bool isConvergent = std::ranges::adjacent_find(targets) != targets.end();
      unsigned target = *reach(pilot.automaton.states[sources[from]].next(symbol));
      pilot.states[from].transitions.push_back({symbol, target, targets.size() > 1, isConvergent});
    }
  }

  void addConflict(Pilot::MState& state, const LrConflict& conflict) const {
    const LrState& source = pilot.automaton.states[conflict.state];
    Pilot::Conflict found{conflict.kind, net.noTokens()};
    if (conflict.kind == LrConflict::Kind::Convergence) {
      const LrConvergence& convergence = source.convergences[conflict.choices[0]];
      found.symbol = convergence.symbol;
      for (const LrConvergence::Source& one : convergence.sources)
        if (source.find(one.item)->lookahead.contains(conflict.token))
          found.candidates.push_back(one.item);
    } else {
      // Only the start machine shifts the end marker.
      if (conflict.kind == LrConflict::Kind::ShiftReduce && conflict.token == EndToken)
        return;
      for (unsigned choice : conflict.choices)
        found.candidates.push_back(source.reductions[choice].item);
    }
    auto known = llvm::find_if(state.conflicts, [&](const Pilot::Conflict& other) {
      return std::tie(other.kind, other.candidates, other.symbol) ==
             std::tie(found.kind, found.candidates, found.symbol);
    });
    (known == state.conflicts.end() ? state.conflicts.emplace_back(found) : *known)
        .tokens.insert(conflict.token);
  }

  const Net& net;
  Pilot pilot;
  std::vector<LrStateId> sources;
  std::map<std::vector<std::pair<StateId, TokenSet>>, unsigned> numbers;
};

} // namespace

std::optional<Pilot> buildPilot(const Net& net) {
  std::optional<LrAutomaton> automaton = buildLr(net, {.method = LrMethod::Canonical});
  if (!automaton)
    return std::nullopt;
  return PilotBuilder(net, std::move(*automaton)).build();
}

} // namespace anoa::course
