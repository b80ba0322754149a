#include "anoa/Grammar/Overlaps.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"

namespace anoa {

static LetterSet asciiAndLettersOfLiterals(const Grammar& grammar) {
  std::vector<LetterRange> letters{{0, grammar.matchesBytes ? MaxByte : 0x7F}};
  for (const Token& token : grammar.tokens)
    if (token.literal && !grammar.matchesBytes)
      for (llvm::StringRef rest = *token.literal; !rest.empty();)
        if (std::optional<uint32_t> letter = takeCodePoint(rest))
          letters.push_back({*letter, *letter});
  return normalize(std::move(letters));
}

std::optional<PatternDfa> buildOverlapDfa(const Grammar& grammar) {
  constexpr size_t MostStates = 1000;
  LetterSet alphabet = asciiAndLettersOfLiterals(grammar);
  PatternList list;
  list.starts.resize(1);
  std::vector<uint32_t> ids;
  for (PatternId id : grammar.patterns.ids()) {
    const Pattern& pattern = grammar.patterns[id];
    // A text alone does not show whether a pattern with a context matches it.
    if (!pattern.token || pattern.isLiteral || pattern.context.isConditional())
      continue;
    RegexRef regex = mapLetters(pattern.regex, [&](const Regex& leaf) {
      return makeLetters(intersect(leaf.letters, alphabet));
    });
    list.starts[0].push_back(ids.size());
    list.patterns.push_back(grammar.matchesBytes ? regex : toUtf8(regex));
    ids.push_back(id.index());
  }
  if (ids.empty())
    return std::nullopt;
  auto built = buildPatternDfa(list, MostStates);
  auto* automaton = std::get_if<PatternDfa>(&built);
  if (!automaton)
    return std::nullopt;
  for (auto [state, matches] : llvm::zip(automaton->dfa.states, automaton->matches)) {
    for (uint32_t& pattern : matches)
      pattern = ids[pattern];
    state.tag = matches.empty() ? NotFinal : matches.front();
  }
  return std::move(*automaton);
}

} // namespace anoa
