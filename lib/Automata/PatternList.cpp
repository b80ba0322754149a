#include "anoa/Automata/PatternList.h"

#include "Subsets.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Words.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/Support/xxhash.h"

#include <algorithm>

namespace anoa {
namespace {

constexpr size_t NfaStatesPerState = 20;

OversizedPattern largestOf(const std::vector<size_t>& sizes) {
  return {static_cast<uint32_t>(std::ranges::max_element(sizes) - sizes.begin())};
}

/// Each subset is made of one part for each pattern, which is a state of that pattern's own DFA.
/// The pattern with the most distinct parts is blamed. `ends` bounds each pattern's NFA states.
OversizedPattern blame(const SubsetDfa& unfinished, const std::vector<uint32_t>& ends) {
  std::vector<size_t> sizes(ends.size());
  llvm::DenseSet<uint64_t> seen;
  for (llvm::ArrayRef<uint32_t> rest : unfinished.subsets) {
    while (!rest.empty() && rest.front() < ends.back()) {
      auto end = std::ranges::upper_bound(ends, rest.front());
      size_t size = std::ranges::lower_bound(rest, *end) - rest.begin();
      uint64_t hash = llvm::xxh3_64bits(
          llvm::ArrayRef(reinterpret_cast<const uint8_t*>(rest.data()), size * sizeof(uint32_t)));
      if (seen.insert(hash >> 1).second) // The two largest values are reserved.
        sizes[end - ends.begin()] += size;
      rest = rest.drop_front(size);
    }
  }
  return largestOf(sizes);
}

} // namespace

std::variant<PatternDfa, OversizedPattern> buildPatternDfa(const PatternList& list,
                                                           size_t mostStates) {
  size_t mostNfaStates = NfaStatesPerState * mostStates;
  Nfa nfa;
  std::vector<uint32_t> firsts;
  std::vector<uint32_t> ends;
  std::vector<size_t> sizes;
  for (const RegexRef& pattern : list.patterns) {
    size_t oldSize = nfa.states.size();
    std::optional<uint32_t> first = addRegex(nfa, pattern, firsts.size(), mostNfaStates);
    sizes.push_back((first ? nfa.states.size() : mostNfaStates) - oldSize);
    if (!first)
      return largestOf(sizes);
    firsts.push_back(*first);
    ends.push_back(nfa.states.size());
  }
  // No arc enters these, so each start is a DFA state that only the empty text reaches.
  for (const std::vector<uint32_t>& patterns : list.starts) {
    nfa.starts.push_back(nfa.states.size());
    std::vector<uint32_t>& epsilons = nfa.states.emplace_back().epsilons;
    for (uint32_t pattern : patterns)
      epsilons.push_back(firsts[pattern]);
  }

  SubsetDfa subsets;
  if (!determinizeInto(subsets, nfa, mostStates + list.starts.size()))
    return blame(subsets, ends);

  PatternDfa result{std::move(subsets.dfa), {}};
  for (const std::vector<uint32_t>& subset : subsets.subsets) {
    std::vector<uint32_t>& matches = result.matches.emplace_back();
    for (uint32_t member : subset)
      if (nfa.states[member].tag != NotFinal)
        matches.push_back(nfa.states[member].tag);
  }
  for (uint32_t start : result.dfa.starts) {
    result.dfa.states[start].tag = NotFinal;
    result.matches[start].clear();
  }
  return result;
}

std::vector<HiddenPattern> findHiddenPatterns(const PatternDfa& list, size_t patternCount) {
  std::vector<bool> settled(patternCount);
  for (const Dfa::State& state : list.dfa.states)
    if (state.tag != NotFinal)
      settled[state.tag] = true;
  std::vector<HiddenPattern> hidden;
  if (std::ranges::count(settled, false) == 0)
    return hidden;

  SampleTexts samples(list.dfa, list.dfa.starts);
  for (uint32_t state : samples.states()) {
    for (uint32_t pattern : list.matches[state]) {
      if (!settled[pattern])
        hidden.push_back({pattern, samples.textOf(state), list.dfa.states[state].tag});
      settled[pattern] = true;
    }
  }
  std::ranges::sort(hidden, {}, &HiddenPattern::pattern);
  return hidden;
}

} // namespace anoa
