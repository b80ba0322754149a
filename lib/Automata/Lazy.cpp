// A subset construction in which the subsets have an order.
//
// Each place where the repetition may stop begins an *attempt* to match the rest of the pattern.
// A state is the list of live attempts, oldest first, and the repetition itself. Once an attempt
// accepts, the younger ones and the repetition are dropped. Older ones go on: if one of them
// accepts later, it was the first place after all, and its match is also the longer.
//
// An NFA state that two attempts share is kept in the older alone, since that would drop the
// younger as soon as the state led to a match. So the lists are finitely many.
#include "Lazy.h"

#include "Subsets.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

#include <map>
#include <set>

namespace anoa {
namespace {

class LazyBuilder {
public:
  LazyBuilder(Nfa& nfa, LazyRepetition repetition, std::optional<uint32_t> cutLetter)
      : nfa(nfa), repetition(repetition), cutLetter(cutLetter) {}

  std::optional<uint32_t> run(size_t maxStates) {
    constexpr size_t StepsPerState = 20;
    uint32_t first = stateFor({.repeating = {repetition.first}});
    while (!work.empty()) {
      if (nfa.states.size() > maxStates || steps / StepsPerState > maxStates)
        return std::nullopt;
      const auto& [threads, state] = *work.back();
      work.pop_back();
      std::vector<LetterArc> arcs = arcsOf(threads);
      if (cutLetter && nfa.states[state].tag != NotFinal)
        arcs.push_back({{*cutLetter, *cutLetter}, stateFor(afterCut(threads))});
      nfa.states[state].arcs = std::move(arcs);
    }
    return first;
  }

private:
  using Subset = std::vector<uint32_t>;
  struct Threads {
    std::vector<Subset> attempts;
    Subset repeating;
    friend auto operator<=>(const Threads&, const Threads&) = default;
  };

  uint32_t tagOf(const Subset& subset) const {
    for (uint32_t member : subset)
      if (nfa.states[member].tag != NotFinal)
        return nfa.states[member].tag;
    return NotFinal;
  }

  /// The states of the ε-closure that have an arc or a tag, and that are not yet `seen`.
  Subset close(Subset kernel, llvm::DenseSet<uint32_t>& seen) {
    Subset closure;
    for (; !kernel.empty(); ++steps) {
      uint32_t member = kernel.back();
      kernel.pop_back();
      if (!seen.insert(member).second)
        continue;
      const Nfa::State& state = nfa.states[member];
      llvm::append_range(kernel, state.epsilons);
      if (!state.arcs.empty() || state.tag != NotFinal)
        closure.push_back(member);
    }
    llvm::sort(closure);
    return closure;
  }

  uint32_t stateFor(Threads kernels) {
    llvm::DenseSet<uint32_t> seen;
    Threads threads{.repeating = close(std::move(kernels.repeating), seen)};
    if (seen.contains(repetition.stop))
      kernels.attempts.push_back({repetition.rest});
    uint32_t tag = NotFinal;
    for (Subset& kernel : kernels.attempts) {
      Subset attempt = close(std::move(kernel), seen);
      tag = std::min(tag, tagOf(attempt));
      if (!attempt.empty())
        threads.attempts.push_back(std::move(attempt));
      if (tag != NotFinal && !cutLetter) {
        threads.repeating.clear();
        break;
      }
    }
    auto [entry, isNew] = states.try_emplace(std::move(threads), nfa.states.size());
    if (isNew) {
      nfa.states.push_back({.tag = tag});
      work.push_back(&*entry);
    }
    return entry->second;
  }

  Subset targetsOf(const Subset& subset, uint32_t letter) {
    Subset targets;
    for (uint32_t member : subset) {
      steps += nfa.states[member].arcs.size() / 8 + 1;
      for (const LetterArc& arc : nfa.states[member].arcs)
        if (arc.letters.low <= letter && letter <= arc.letters.high)
          targets.push_back(arc.target);
    }
    return targets;
  }

  std::vector<LetterArc> arcsOf(const Threads& threads) {
    std::set<uint32_t> bounds;
    auto addBounds = [&](const Subset& subset) {
      for (uint32_t member : subset)
        for (const LetterArc& arc : nfa.states[member].arcs)
          if (arc.letters.low != cutLetter)
            bounds.insert({arc.letters.low, arc.letters.high + 1});
    };
    llvm::for_each(threads.attempts, addBounds);
    addBounds(threads.repeating);

    std::vector<LetterArc> arcs;
    for (auto [low, end] : llvm::zip(bounds, llvm::drop_begin(bounds, !bounds.empty()))) {
      Threads next{.repeating = targetsOf(threads.repeating, low)};
      for (const Subset& attempt : threads.attempts)
        if (Subset targets = targetsOf(attempt, low); !targets.empty())
          next.attempts.push_back(std::move(targets));
      if (!next.attempts.empty() || !next.repeating.empty())
        appendArc(arcs, {{low, end - 1}, stateFor(std::move(next))});
    }
    return arcs;
  }

  /// The match is confirmed. A later lazy repetition, within an attempt, learns of that too.
  Threads afterCut(const Threads& threads) {
    Threads next;
    for (const Subset& attempt : threads.attempts) {
      Subset& kept = next.attempts.emplace_back();
      for (uint32_t member : attempt) {
        Subset targets = targetsOf({member}, *cutLetter);
        kept.push_back(targets.empty() ? member : targets.front());
      }
      if (tagOf(attempt) != NotFinal)
        break;
    }
    return next;
  }

  Nfa& nfa;
  LazyRepetition repetition;
  std::optional<uint32_t> cutLetter;
  std::map<Threads, uint32_t> states;
  std::vector<const std::pair<const Threads, uint32_t>*> work;
  size_t steps = 0;
};

} // namespace

std::optional<uint32_t> addLazyRepetition(Nfa& nfa, LazyRepetition repetition,
                                          std::optional<uint32_t> cutLetter, size_t maxStates) {
  return LazyBuilder(nfa, repetition, cutLetter).run(maxStates);
}

} // namespace anoa
