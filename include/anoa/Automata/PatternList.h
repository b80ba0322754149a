// A list of patterns as one automaton that picks among them. This is the part of building a scanner
// that .anoa files and Flex files share.
#pragma once

#include "anoa/Automata/PatternContext.h"
#include "anoa/Support/Limits.h"

#include <string>
#include <variant>

namespace anoa {

struct PatternList {
  /// Over bytes. Of the patterns that match a text, the first wins. None matches the empty text.
  std::vector<RegexRef> patterns;
  /// For each start, such as a scanner mode, the patterns that apply there.
  std::vector<std::vector<uint32_t>> starts;
  /// One for each pattern, or none at all.
  std::vector<PatternContext> contexts;
};

/// A pattern that matches some text, but never wins.
struct HiddenPattern {
  uint32_t pattern = 0;
  /// A text that it matches, and the pattern that wins that text.
  std::string sample;
  uint32_t winner = 0;
};

struct PatternDfa {
  /// Not minimal. A state's tag is the pattern that wins there.
  Dfa dfa;
  /// For each state, all the patterns that match there, in order.
  std::vector<std::vector<uint32_t>> matches;
};

/// The automaton would have too many states, and this pattern does most to make it so.
struct OversizedPattern {
  uint32_t pattern = 0;
};

std::variant<PatternDfa, OversizedPattern>
buildPatternDfa(const PatternList& list, size_t mostStates = limits::ScannerStates);

/// As `minimize`, but it keeps the fallbacks and cuts of states.
Dfa minimizePatternDfa(const Dfa& dfa);

/// In pattern order.
std::vector<HiddenPattern> findHiddenPatterns(const PatternDfa& list, size_t patternCount);

} // namespace anoa
