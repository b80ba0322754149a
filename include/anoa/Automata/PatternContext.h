// What a pattern asks for that the scanner's automaton cannot tell.
//
//   /^#.*/m                   a place where it begins
//   /\d+\.(?!\.)/             what follows it, which is no part of the match
//   /\[(=*)\[.*?\]\1\]/s      a closer that repeats a part of the opening
//
// The automaton matches the rest: `#.*`, `\d+\.`, or the opening `\[=*\[`. A state that accepts
// such a pattern is conditional, and the runtime settles it (see rt/scan/context.h).
#pragma once

#include "anoa/Automata/Automaton.h"

#include <string>

namespace anoa {

/// Everything in it is over bytes.
struct PatternContext {
  /// In the order of how much they ask.
  enum class Start { Anywhere, Line, Input };

  struct Lookahead {
    /// The tags of `automaton`.
    enum Tag : uint32_t { Fits, FitsAtEndOfInput };

    Dfa automaton;
    bool isNegative = false;
  };

  /// The opening is `before (group) after`. A body follows, up to the first closer.
  struct Delimited {
    /// The starts of `automata`.
    enum Part { Before, GroupAndAfterReversed, Group, AfterReversed, Body };
    static constexpr uint32_t GroupText = 256;

    Dfa automata;
    /// Bytes, and GroupText for `\1`.
    std::vector<uint32_t> closer;
    /// The case of ASCII letters in the closer does not matter.
    bool ignoresCase = false;
    /// A short text that the whole pattern matches.
    std::string sample;
    /// It has no closer, but calls (see Recursion.h). The first start of `automata` matches the
    /// whole pattern. Tags are those of a Lookahead, and the tag of a cut is the callee's state.
    bool isRecursive = false;
  };

  Start start = Start::Anywhere;
  std::shared_ptr<const Lookahead> lookahead;
  std::shared_ptr<const Delimited> delimited;

  bool isConditional() const { return start != Start::Anywhere || lookahead || delimited; }
};

/// `text` may follow anywhere, and `lastText` only as the end of the input. Null if the automaton
/// is too large.
std::shared_ptr<const PatternContext::Lookahead>
makeLookahead(const RegexRef& text, const RegexRef& lastText, bool isNegative);

struct DelimitedParts {
  RegexRef before;
  RegexRef group;
  RegexRef after;
  RegexRef body;
  std::vector<uint32_t> closer;
  bool ignoresCase = false;
};
/// Null if the automata are too large.
std::shared_ptr<const PatternContext::Delimited> makeDelimited(const DelimitedParts& parts);

/// The letters of the word that `regex` matches, if there is just one.
std::optional<std::vector<uint32_t>> onlyWord(const RegexRef& regex);

} // namespace anoa
