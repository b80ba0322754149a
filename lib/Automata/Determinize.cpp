#include "Subsets.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/Allocator.h"

#include <algorithm>
#include <cassert>

namespace anoa {
namespace {

class SubsetBuilder {
public:
  SubsetBuilder(SubsetDfa& result, const Nfa& nfa, size_t maxStates)
      : result(result), nfa(nfa), maxStates(maxStates), visited(nfa.states.size()) {}

  bool run() {
    for (uint32_t start : nfa.starts)
      result.dfa.starts.push_back(stateFor(start));
    for (uint32_t state = 0; state < result.subsets.size() && isWithinLimits(); ++state)
      addArcs(state);
    return isWithinLimits();
  }

private:
  /// A few huge subsets cost as much time and memory as many small ones.
  bool isWithinLimits() const {
    constexpr size_t StepsPerState = 1000;
    constexpr size_t FreeSteps = 10'000'000;
    return result.subsets.size() <= maxStates &&
           (steps < FreeSteps || steps / StepsPerState <= maxStates);
  }

  /// Cuts the letters wherever an arc begins or ends; all letters of a piece then have the same
  /// targets.
  void addArcs(uint32_t state) {
    outgoing.clear();
    cuts.clear();
    for (uint32_t member : result.subsets[state])
      outgoing.append(nfa.states[member].arcs.begin(), nfa.states[member].arcs.end());
    for (const LetterArc& arc : outgoing)
      cuts.append({arc.letters.low, uint64_t{arc.letters.high} + 1});
    std::ranges::sort(cuts);
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
    if (targets.size() < cuts.size())
      targets.resize(cuts.size());

    for (const LetterArc& arc : outgoing) {
      size_t piece = std::ranges::lower_bound(cuts, arc.letters.low) - cuts.begin();
      for (steps += 4; cuts[piece] <= arc.letters.high; ++piece, ++steps)
        targets[piece].push_back(arc.target);
      if (!isWithinLimits())
        return;
    }

    std::vector<LetterArc> arcs;
    for (size_t piece = 0; piece + 1 < cuts.size() && isWithinLimits(); ++piece) {
      if (targets[piece].empty())
        continue;
      LetterRange letters{static_cast<uint32_t>(cuts[piece]),
                          static_cast<uint32_t>(cuts[piece + 1] - 1)};
      appendArc(arcs, {letters, stateFor(targets[piece])});
      targets[piece].clear();
    }
    result.dfa.states[state].arcs = std::move(arcs);
  }

  /// The state for the ε-closure of `kernel`.
  uint32_t stateFor(llvm::ArrayRef<uint32_t> kernel) {
    if (auto found = byKernel.find(kernel); found != byKernel.end())
      return found->second;
    std::vector<uint32_t> subset = close(kernel);
    // The key points into the subset's buffer, which moving the vector keeps.
    auto [entry, isNew] =
        bySubset.try_emplace(subset, static_cast<uint32_t>(result.subsets.size()));
    if (isNew) {
      uint32_t& tag = result.dfa.states.emplace_back().tag;
      for (uint32_t member : subset)
        tag = std::min(tag, nfa.states[member].tag);
      result.subsets.push_back(std::move(subset));
    }
    byKernel.try_emplace(kernel.copy(kernels), entry->second);
    return entry->second;
  }

  std::vector<uint32_t> close(llvm::ArrayRef<uint32_t> kernel) {
    ++visit;
    reached.clear();
    auto reach = [&](llvm::ArrayRef<uint32_t> states) {
      steps += 2 * states.size();
      for (uint32_t state : states)
        if (std::exchange(visited[state], visit) != visit)
          reached.push_back(state);
    };
    reach(kernel);
    for (size_t next = 0; next < reached.size();)
      reach(nfa.states[reached[next++]].epsilons);
    std::ranges::sort(reached);
    return {reached.begin(), reached.end()};
  }

  SubsetDfa& result;
  const Nfa& nfa;
  size_t maxStates;
  size_t steps = 0;

  llvm::BumpPtrAllocator kernels;
  llvm::DenseMap<llvm::ArrayRef<uint32_t>, uint32_t> byKernel;
  llvm::DenseMap<llvm::ArrayRef<uint32_t>, uint32_t> bySubset;

  // Scratch space.
  std::vector<uint32_t> visited;
  uint32_t visit = 0;
  llvm::SmallVector<uint32_t, 32> reached;
  llvm::SmallVector<LetterArc, 16> outgoing;
  llvm::SmallVector<uint64_t, 32> cuts;
  std::vector<llvm::SmallVector<uint32_t, 4>> targets;
};

} // namespace

bool determinizeInto(SubsetDfa& result, const Nfa& nfa, size_t maxStates) {
  assert(isWellFormed(nfa) && "the construction indexes by its targets");
  return SubsetBuilder(result, nfa, maxStates).run();
}

std::optional<SubsetDfa> determinize(const Nfa& nfa, size_t maxStates) {
  SubsetDfa result;
  if (!determinizeInto(result, nfa, maxStates))
    return std::nullopt;
  return result;
}

} // namespace anoa
