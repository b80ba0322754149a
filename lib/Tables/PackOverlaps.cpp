// The automaton that tells which tokens also match a text that the scanner gave to another.
#include "anoa/Tables/TableStore.h"

#include "anoa/Automata/Words.h"
#include "anoa/Grammar/Overlaps.h"

#include <map>

namespace anoa {

/// The tokens with a pattern that loses some text to a literal or to an earlier pattern.
static TokenSet findLosingTokens(const Grammar& grammar, const PatternDfa& automaton) {
  auto tokenOf = [&](uint32_t pattern) { return grammar.patterns[PatternId(pattern)].token; };
  TokenSet losers = grammar.noTokens();
  for (const std::vector<uint32_t>& matches : automaton.matches)
    for (uint32_t pattern : matches)
      if (tokenOf(pattern) != tokenOf(matches.front()))
        losers.insert(tokenOf(pattern));
  auto addMatchesOf = [&](llvm::StringRef text) {
    std::optional<uint32_t> state = automaton.dfa.starts.front();
    for (unsigned char byte : text.bytes())
      state = state ? step(automaton.dfa, *state, byte) : state;
    if (state)
      for (uint32_t pattern : automaton.matches[*state])
        losers.insert(tokenOf(pattern));
  };
  for (const Pattern& pattern : grammar.patterns) {
    if (!pattern.token || !grammar.tokens[pattern.token].literal)
      continue;
    llvm::StringRef text = *grammar.tokens[pattern.token].literal;
    addMatchesOf(text);
    if (pattern.ignoresCase) {
      addMatchesOf(text.lower());
      addMatchesOf(text.upper());
    }
  }
  return losers;
}

rt::Column packOverlaps(TableStore& store, const Grammar& grammar) {
  std::optional<PatternDfa> automaton = buildOverlapDfa(grammar);
  if (!automaton)
    return {};
  TokenSet losers = findLosingTokens(grammar, *automaton);
  if (losers.empty())
    return {};

  std::vector<TokenSet> sets;
  std::map<TokenSet, uint32_t> tags;
  for (auto [state, matches] : llvm::zip(automaton->dfa.states, automaton->matches)) {
    TokenSet tokens = grammar.noTokens();
    for (uint32_t pattern : matches)
      tokens.insert(grammar.patterns[PatternId(pattern)].token);
    tokens &= losers;
    auto [tag, isNew] = tags.try_emplace(tokens, sets.size());
    if (isNew)
      sets.push_back(tokens);
    state.tag = tokens.empty() ? NotFinal : tag->second;
  }
  Dfa dfa = minimize(automaton->dfa).dfa;
  assert(dfa.starts.front() == 0 && "the runtime starts at the first state");

  std::vector<uint32_t> places;
  std::vector<uint32_t> numbers;
  for (const Dfa::State& state : dfa.states) {
    places.push_back(numbers.size());
    numbers.push_back(state.arcs.size());
    for (const LetterArc& arc : state.arcs)
      numbers.insert(numbers.end(), {arc.letters.low, arc.letters.high, arc.target});
    if (state.tag != NotFinal)
      for (TokenId token : sets[state.tag].elements())
        numbers.push_back(token.index());
    numbers.push_back(0);
  }
  for (uint32_t place : places)
    for (uint32_t arc = 1; arc <= numbers[place]; ++arc)
      numbers[place + 3 * arc] = places[numbers[place + 3 * arc]];
  return store.column("overlaps", numbers);
}

} // namespace anoa
