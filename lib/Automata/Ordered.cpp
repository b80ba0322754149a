// A subset construction on lists of threads, the preferred one first, as in Pike's matcher.
//
// Once a thread accepts, those after it are dropped, but only if they have come to a lazy
// repetition: all others look for the longest match. That is ANTLR's rule.
//
//   /"(\\"|.)*?"/o on "a\"b"      At the second quote, the thread that took `\` by the dot accepts.
//                                 The one that took `\"` is before it, and goes on to the third.
#include "Ordered.h"

#include "Subsets.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Allocator.h"

namespace anoa {
namespace {

class OrderedBuilder {
public:
  OrderedBuilder(const Nfa& nfa, const llvm::DenseSet<uint32_t>& lazy)
      : nfa(nfa), lazy(lazy), visited(2 * nfa.states.size()) {}

  std::optional<Dfa> run(uint32_t start, size_t maxStates) && {
    constexpr size_t StepsPerState = 100;
    dfa.starts = {stateFor(threadAt(start, false))};
    for (uint32_t state = 0; state < lists.size(); ++state) {
      if (lists.size() > maxStates || steps / StepsPerState > maxStates)
        return std::nullopt;
      std::vector<LetterArc> arcs = arcsOf(lists[state]);
      dfa.states[state].arcs = std::move(arcs);
    }
    return std::move(dfa);
  }

private:
  /// A state of the NFA, and whether the way to it has come to a lazy repetition.
  using Thread = uint32_t;
  using Threads = llvm::ArrayRef<Thread>;

  static Thread threadAt(uint32_t state, bool wasLazy) { return 2 * state + wasLazy; }
  static bool wasLazy(Thread thread) { return thread % 2 != 0; }
  const Nfa::State& stateOf(Thread thread) const { return nfa.states[thread / 2]; }

  uint32_t stateFor(Threads kernel) {
    if (auto found = byKernel.find(kernel); found != byKernel.end())
      return found->second;
    ++visit;
    llvm::SmallVector<Thread, 32> list;
    uint32_t tag = NotFinal;
    for (llvm::SmallVector<Thread, 32> stack(llvm::reverse(kernel)); !stack.empty(); ++steps) {
      Thread thread = stack.pop_back_val();
      thread |= lazy.contains(thread / 2);
      if ((wasLazy(thread) && tag != NotFinal) || visited[thread] == visit)
        continue;
      // A later thread in this state that may be dropped can add nothing.
      visited[thread] = visited[thread | 1] = visit;
      const Nfa::State& state = stateOf(thread);
      tag = std::min(tag, state.tag);
      if (!state.arcs.empty() || state.tag != NotFinal)
        list.push_back(thread);
      for (uint32_t next : llvm::reverse(state.epsilons))
        stack.push_back(threadAt(next, wasLazy(thread)));
    }
    auto found = byList.find(list);
    if (found == byList.end()) {
      lists.push_back(Threads(list).copy(memory));
      found = byList.try_emplace(lists.back(), dfa.states.size()).first;
      dfa.states.push_back({.tag = tag});
    }
    return byKernel[kernel.copy(memory)] = found->second;
  }

  std::vector<LetterArc> arcsOf(Threads list) {
    std::vector<uint32_t> bounds;
    for (Thread thread : list)
      for (const LetterArc& arc : stateOf(thread).arcs)
        bounds.insert(bounds.end(), {arc.letters.low, arc.letters.high + 1});
    llvm::sort(bounds);
    bounds.erase(std::unique(bounds.begin(), bounds.end()), bounds.end());
    std::vector<llvm::SmallVector<Thread>> kernels(bounds.size());
    for (Thread thread : list)
      for (const LetterArc& arc : stateOf(thread).arcs)
        for (size_t piece = llvm::lower_bound(bounds, arc.letters.low) - bounds.begin();
             bounds[piece] <= arc.letters.high; ++piece, ++steps)
          kernels[piece].push_back(threadAt(arc.target, wasLazy(thread)));
    std::vector<LetterArc> arcs;
    for (auto [piece, kernel] : llvm::enumerate(kernels))
      if (!kernel.empty())
        appendArc(arcs, {{bounds[piece], bounds[piece + 1] - 1}, stateFor(kernel)});
    return arcs;
  }

  const Nfa& nfa;
  const llvm::DenseSet<uint32_t>& lazy;
  Dfa dfa;
  std::vector<Threads> lists;
  llvm::BumpPtrAllocator memory;
  llvm::DenseMap<Threads, uint32_t> byKernel;
  llvm::DenseMap<Threads, uint32_t> byList;
  std::vector<uint32_t> visited;
  uint32_t visit = 0;
  size_t steps = 0;
};

} // namespace

std::optional<uint32_t> addInOrder(Nfa& nfa, uint32_t first, const llvm::DenseSet<uint32_t>& lazy,
                                   size_t maxStates) {
  std::optional<Dfa> dfa =
      OrderedBuilder(nfa, lazy).run(first, std::min(maxStates, 4 * limits::ScannerStates));
  if (!dfa)
    return std::nullopt;
  // Many lists differ only in an order that never comes to matter.
  Dfa minimal = minimize(*dfa).dfa;
  uint32_t offset = nfa.states.size();
  for (Dfa::State& state : minimal.states) {
    for (LetterArc& arc : state.arcs)
      arc.target += offset;
    nfa.states.push_back({.arcs = std::move(state.arcs), .tag = state.tag});
  }
  return offset + minimal.starts.front();
}

} // namespace anoa
