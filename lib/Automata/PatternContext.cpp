#include "anoa/Automata/PatternContext.h"

#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Words.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/STLExtras.h"

#include <algorithm>

namespace anoa {
namespace {

enum class Joining { OneStart, StartForEach };

/// From one start, each regex has its index as its tag. Otherwise every tag is 0.
std::optional<Dfa> minimalDfaOf(llvm::ArrayRef<RegexRef> regexes, Joining joining) {
  Nfa nfa;
  for (auto [index, regex] : llvm::enumerate(regexes)) {
    uint32_t tag = joining == Joining::OneStart ? index : 0;
    std::optional<uint32_t> first = addRegex(nfa, withoutLazy(regex), tag, limits::ScannerStates);
    if (!first)
      return std::nullopt;
    nfa.starts.push_back(*first);
  }
  if (joining == Joining::OneStart) {
    nfa.states.push_back({.epsilons = nfa.starts});
    nfa.starts = {static_cast<uint32_t>(nfa.states.size() - 1)};
  }
  std::optional<SubsetDfa> subsets = determinize(nfa, limits::ScannerStates);
  return subsets ? std::optional(minimize(subsets->dfa).dfa) : std::nullopt;
}

std::string sampleOfPart(const Dfa& automata, PatternContext::Delimited::Part part) {
  SampleTexts samples(automata, automata.starts[part]);
  for (uint32_t state : samples.states())
    if (automata.states[state].tag != NotFinal)
      return samples.textOf(state);
  return "";
}

} // namespace

std::shared_ptr<const PatternContext::Lookahead>
makeLookahead(const RegexRef& text, const RegexRef& lastText, bool isNegative) {
  std::optional<Dfa> automaton = minimalDfaOf({text, lastText}, Joining::OneStart);
  if (!automaton)
    return nullptr;
  return std::make_shared<const PatternContext::Lookahead>(
      PatternContext::Lookahead{std::move(*automaton), isNegative});
}

std::shared_ptr<const PatternContext::Delimited> makeDelimited(const DelimitedParts& parts) {
  using Delimited = PatternContext::Delimited;
  std::optional<Dfa> automata =
      minimalDfaOf({parts.before, reversed(makeSequence({parts.group, parts.after})), parts.group,
                    reversed(parts.after), parts.body},
                   Joining::StartForEach);
  if (!automata)
    return nullptr;
  std::string group = sampleOfPart(*automata, Delimited::Group);
  std::string after = sampleOfPart(*automata, Delimited::AfterReversed);
  std::ranges::reverse(after);
  std::string sample = sampleOfPart(*automata, Delimited::Before) + group + after +
                       sampleOfPart(*automata, Delimited::Body);
  for (uint32_t item : parts.closer)
    sample += item == Delimited::GroupText ? group : std::string(1, static_cast<char>(item));
  return std::make_shared<const Delimited>(
      Delimited{std::move(*automata), parts.closer, parts.ignoresCase, std::move(sample)});
}

std::optional<std::vector<uint32_t>> onlyWord(const RegexRef& regex) {
  std::optional<Dfa> dfa = minimalDfaOf(regex, Joining::OneStart);
  if (!dfa)
    return std::nullopt;
  // With no dead states, a chain of single arcs comes to a final state.
  std::vector<uint32_t> word;
  const Dfa::State* state = &dfa->states[dfa->starts.front()];
  for (; state->tag == NotFinal; state = &dfa->states[state->arcs.front().target]) {
    if (state->arcs.size() != 1 || state->arcs[0].letters.low != state->arcs[0].letters.high)
      return std::nullopt;
    word.push_back(state->arcs.front().letters.low);
  }
  return state->arcs.empty() ? std::optional(std::move(word)) : std::nullopt;
}

} // namespace anoa
