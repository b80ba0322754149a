// The paths of a rule are nondeterministic, but a node has all its children. So a sweep chooses an
// arc by looking at as many of the next children as it takes: a subset construction from each
// state.
#include "SweepPlanning.h"

#include <map>
#include <set>

namespace anoa {
namespace {

/// For each arc that could still be the right one, the states that its paths may have come to.
using Contenders = std::map<uint32_t, std::set<uint32_t>>;

/// Paths that match the same children do the same, so an arc is not needed if another one can go
/// on in every way that it can.
void dropCovered(Contenders& contenders) {
  for (auto arc = contenders.end(); arc != contenders.begin();) {
    --arc;
    if (llvm::any_of(contenders, [&](const auto& other) {
          return other.first != arc->first && std::ranges::includes(other.second, arc->second);
        }))
      arc = contenders.erase(arc);
  }
}

class SwitchPlanner {
public:
  explicit SwitchPlanner(const RuleOperations& states) : states(states), switches(states.size()) {}

  std::optional<std::vector<ChildSwitch>> run() {
    size_t most = 8 * states.size() + 1000;
    for (auto [state, arcs] : llvm::enumerate(states)) {
      numbers.clear();
      std::map<Symbol, Contenders> next;
      for (auto [index, arc] : llvm::enumerate(arcs))
        next[arc.symbol][index].insert(arc.target);
      addCases(state, next);
      while (!work.empty()) {
        if (switches.size() > most)
          return std::nullopt;
        const auto& [contenders, number] = *work.pop_back_val();
        next.clear();
        for (const auto& [index, reached] : contenders)
          for (uint32_t from : reached)
            for (const OperationArc& arc : states[from])
              next[arc.symbol][index].insert(arc.target);
        addCases(number, next);
      }
    }
    return std::move(switches);
  }

private:
  using Numbers = std::map<Contenders, uint32_t>;

  void addCases(uint32_t number, std::map<Symbol, Contenders>& next) {
    for (auto& [symbol, contenders] : next) {
      dropCovered(contenders);
      if (contenders.size() == 1 || symbol == Symbol(EndOfChildren)) {
        switches[number].cases.push_back({symbol, true, contenders.begin()->first});
        continue;
      }
      auto [entry, isNew] = numbers.try_emplace(contenders, switches.size());
      if (isNew) {
        switches.emplace_back();
        work.push_back(&*entry);
      }
      switches[number].cases.push_back({symbol, false, entry->second});
    }
  }

  const RuleOperations& states;
  std::vector<ChildSwitch> switches;
  Numbers numbers;
  llvm::SmallVector<const Numbers::value_type*> work;
};

} // namespace

std::optional<std::vector<ChildSwitch>> planChildSwitches(const RuleOperations& states) {
  return SwitchPlanner(states).run();
}

} // namespace anoa
