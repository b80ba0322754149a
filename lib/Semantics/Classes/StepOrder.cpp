#include "StepOrder.h"

#include "llvm/ADT/BitVector.h"

#include <numeric>

namespace anoa {
namespace {

class StepSorter {
public:
  StepSorter(const Equations& equations, const std::vector<PathStep>& all) : equations(equations) {
    for (const PathStep& step : all) {
      if (step.statement) {
        steps.push_back(step);
        completed.push_back(0);
        continue;
      }
      for (size_t i = 0; i < steps.size(); ++i)
        for (auto [k, access] : llvm::enumerate(statementAt(i).accesses))
          if (access.variable == step.settled)
            completed[i] |= steps[i].readsFinal & accessBit(k);
    }
  }

  std::vector<PathStep> run() {
    if (llvm::all_of(completed, [](AccessMask mask) { return mask == 0; }) || !findNeeds())
      return std::move(steps);
    isAppended.resize(steps.size());
    for (size_t i : byTurn())
      append(i);
    return std::move(sorted);
  }

private:
  const Statement& statementAt(size_t i) const { return equations.statements[steps[i].statement]; }

  /// False, with nothing added, if that would close a cycle.
  bool addNeed(size_t waiter, size_t needed) {
    if (needs[needed].test(waiter))
      return false;
    if (needs[waiter].test(needed))
      return true;
    for (size_t i = 0; i < steps.size(); ++i)
      if (i == waiter || needs[i].test(waiter))
        (needs[i] |= needs[needed]).set(needed);
    return true;
  }

  bool relate(size_t early, size_t late) {
    for (auto [i, first] : llvm::enumerate(statementAt(early).accesses))
      for (auto [j, second] : llvm::enumerate(statementAt(late).accesses)) {
        if (equations.variables[first.variable].occurrence !=
            equations.variables[second.variable].occurrence)
          continue;
        bool isNextRound =
            statementAt(late).startsCollection ||
            (!(steps[early].ahead & accessBit(i)) && steps[late].ahead & accessBit(j));
        bool meet = first.variable == second.variable && !isNextRound;
        if (meet && steps[early].readsFinal & accessBit(i)) {
          if (second.writes && completed[early] & accessBit(i) && !addNeed(early, late))
            return false;
        } else if (isNextRound || (meet && (first.writes || second.writes))) {
          if (!addNeed(late, early))
            return false;
        }
      }
    return true;
  }

  bool findNeeds() {
    needs.assign(steps.size(), llvm::BitVector(steps.size()));
    for (size_t late = 0; late < steps.size(); ++late)
      for (size_t early = late; early-- > 0;)
        if (!relate(early, late))
          return false;
    // Where not all can hold, a guard matters most to the statements nearest to it.
    for (bool isGuard : {false, true})
      for (size_t distance = 1; distance < steps.size(); ++distance)
        for (size_t guard = 0, late = distance; late < steps.size(); ++guard, ++late)
          if (statementAt(guard).traits.guards && statementAt(late).traits.guards == isGuard &&
              statementAt(late).block == statementAt(guard).block)
            addNeed(late, guard);
    return true;
  }

  /// An effect stays where it was written. Any other step that needs later opaque
  /// code moves back to that one, so as not to pull it forward.
  std::vector<size_t> byTurn() const {
    std::vector<size_t> order(steps.size());
    std::iota(order.begin(), order.end(), 0);
    std::vector<size_t> turn = order;
    for (size_t i : order)
      for (size_t needed : needs[i].set_bits())
        if (const Traits& traits = statementAt(needed).traits;
            !statementAt(i).traits.isEffect && traits.isOpaque)
          turn[i] = std::max(turn[i], needed);
    std::ranges::sort(order, {}, [&](size_t i) { return std::pair(turn[i], i); });
    return order;
  }

  void append(size_t root) {
    for (std::vector<size_t> pending{root}; !pending.empty();) {
      size_t i = pending.back();
      llvm::BitVector missing = needs[i];
      if (missing.reset(isAppended).any()) {
        pending.push_back(missing.find_first());
        continue;
      }
      pending.pop_back();
      if (!isAppended.test(i))
        sorted.emplace_back(steps[i]).readsFinal &= ~completed[i];
      isAppended.set(i);
    }
  }

  const Equations& equations;
  std::vector<PathStep> steps;
  /// The final reads of each step whose variable is settled among these steps.
  std::vector<AccessMask> completed;
  /// Closed under transitivity.
  std::vector<llvm::BitVector> needs;
  llvm::BitVector isAppended;
  std::vector<PathStep> sorted;
};

} // namespace

std::vector<PathStep> orderSteps(const Equations& equations, const std::vector<PathStep>& steps) {
  return StepSorter(equations, steps).run();
}

} // namespace anoa
