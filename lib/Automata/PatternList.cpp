#include "anoa/Automata/PatternList.h"

#include "Subsets.h"
#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Words.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/Support/xxhash.h"

#include <algorithm>
#include <map>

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

/// While an automaton is built, the cut for a pattern is an arc on this letter plus the pattern.
constexpr uint32_t FirstCutLetter = MaxByte + 1;

/// A cut changes nothing for the states that have no arc for it.
void ignoreCut(Nfa& nfa, uint32_t letter) {
  auto isForCut = [&](const LetterArc& arc) { return arc.letters.low == letter; };
  for (auto [index, state] : llvm::enumerate(nfa.states))
    if ((!state.arcs.empty() || state.tag != NotFinal) && llvm::none_of(state.arcs, isForCut))
      state.arcs.push_back({{letter, letter}, static_cast<uint32_t>(index)});
}

void turnArcsIntoCuts(Dfa::State& state, llvm::function_ref<bool(Dfa::Cut)> isKept) {
  for (LetterArc& arc : state.arcs) {
    for (uint32_t letter = std::max(arc.letters.low, FirstCutLetter); letter <= arc.letters.high;
         ++letter)
      if (Dfa::Cut cut{letter - FirstCutLetter, arc.target}; isKept(cut))
        state.cuts.push_back(cut);
    arc.letters.high = std::min(arc.letters.high, FirstCutLetter - 1);
  }
  std::erase_if(state.arcs, [](const LetterArc& arc) { return arc.letters.low >= FirstCutLetter; });
}

/// An opening comes first whatever its rank, since its match will be longer.
void rankMatches(Dfa::State& state, std::vector<uint32_t> matches,
                 llvm::ArrayRef<PatternContext> contexts) {
  std::ranges::sort(matches, {},
                    [&](uint32_t match) { return std::pair(!contexts[match].delimited, match); });
  matches.push_back(NotFinal);
  auto last = llvm::find_if(matches, [&](uint32_t match) {
    return match == NotFinal || !contexts[match].isConditional();
  });
  state.tag = matches.front();
  state.fallbacks.assign(matches.begin() + 1, last + 1);
}

} // namespace

std::variant<PatternDfa, OversizedPattern> buildPatternDfa(const PatternList& list,
                                                           size_t mostStates) {
  size_t mostNfaStates = NfaStatesPerState * mostStates;
  Nfa nfa;
  std::vector<uint32_t> firsts;
  std::vector<uint32_t> ends;
  std::vector<size_t> sizes;
  std::vector<uint32_t> cutLetters;
  for (const RegexRef& pattern : list.patterns) {
    std::optional<uint32_t> cutLetter;
    if (pattern->hasLazy && !list.contexts.empty() && list.contexts[firsts.size()].lookahead)
      cutLetter = cutLetters.emplace_back(FirstCutLetter + firsts.size());
    size_t oldSize = nfa.states.size();
    std::optional<uint32_t> first = addRegex(nfa, pattern, firsts.size(), mostNfaStates, cutLetter);
    sizes.push_back((first ? nfa.states.size() : mostNfaStates) - oldSize);
    if (!first)
      return largestOf(sizes);
    firsts.push_back(*first);
    ends.push_back(nfa.states.size());
  }
  for (uint32_t letter : cutLetters)
    ignoreCut(nfa, letter);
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
    // A lazy repetition has several final states.
    matches.erase(std::unique(matches.begin(), matches.end()), matches.end());
  }
  if (llvm::any_of(list.contexts, [](const PatternContext& each) { return each.isConditional(); }))
    for (auto [index, state] : llvm::enumerate(result.dfa.states)) {
      const std::vector<uint32_t>& matches = result.matches[index];
      turnArcsIntoCuts(state, [&](Dfa::Cut cut) { return llvm::is_contained(matches, cut.tag); });
      rankMatches(state, matches, list.contexts);
    }
  for (uint32_t start : result.dfa.starts) {
    result.dfa.states[start].tag = NotFinal;
    result.dfa.states[start].fallbacks.clear();
    result.matches[start].clear();
  }
  return result;
}

Dfa minimizePatternDfa(const Dfa& dfa) {
  if (llvm::none_of(dfa.states, [](const Dfa::State& state) { return state.needsContext(); }))
    return minimize(dfa).dfa;
  // Each list of tags is named by the first state that has it.
  Dfa plain = dfa;
  std::map<std::pair<uint32_t, std::vector<uint32_t>>, uint32_t> names;
  for (auto [index, state] : llvm::enumerate(plain.states)) {
    if (state.tag != NotFinal)
      state.tag = names.try_emplace({state.tag, state.fallbacks}, index).first->second;
    for (Dfa::Cut cut : std::exchange(state.cuts, {}))
      state.arcs.push_back({{FirstCutLetter + cut.tag, FirstCutLetter + cut.tag}, cut.target});
  }
  Dfa minimal = minimize(plain).dfa;
  for (uint32_t index = 0; index < minimal.states.size(); ++index) {
    Dfa::State& state = minimal.states[index];
    turnArcsIntoCuts(state, [&](Dfa::Cut cut) { return cut.target != index; });
    if (state.tag != NotFinal) {
      state.fallbacks = dfa.states[state.tag].fallbacks;
      state.tag = dfa.states[state.tag].tag;
    }
  }
  return minimal;
}

std::vector<HiddenPattern> findHiddenPatterns(const PatternDfa& list, size_t patternCount) {
  std::vector<bool> settled(patternCount);
  for (const Dfa::State& state : list.dfa.states)
    for (uint32_t tag : state.tags())
      settled[tag] = true;
  std::vector<HiddenPattern> hidden;
  if (std::ranges::count(settled, false) == 0)
    return hidden;

  SampleTexts samples(list.dfa, list.dfa.starts);
  for (uint32_t state : samples.states()) {
    for (uint32_t pattern : list.matches[state]) {
      if (!settled[pattern])
        hidden.push_back({pattern, samples.textOf(state), list.dfa.states[state].tags().back()});
      settled[pattern] = true;
    }
  }
  std::ranges::sort(hidden, {}, &HiddenPattern::pattern);
  return hidden;
}

} // namespace anoa
