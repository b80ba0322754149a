// Building regular expressions, and turning them into automata.
#pragma once

#include "anoa/Automata/Automaton.h"
#include "anoa/Automata/Regex.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa {

RegexRef makeLetters(LetterSet letters, Span span = {});
RegexRef makeLetter(uint32_t letter, Span span = {});
/// The letters of 0..maxLetter outside `excluded`.
RegexRef makeComplement(const LetterSet& excluded, uint32_t maxLetter, Span span = {});
/// A sequence or a choice of one child is that child.
RegexRef makeSequence(std::vector<RegexRef> children, Span span = {});
RegexRef makeChoice(std::vector<RegexRef> children, Span span = {});
RegexRef makeRepeat(RegexRef child, uint32_t min, uint32_t max, Span span = {});
RegexRef makeLazy(const Regex& repeat, Span span = {});
/// As under the flag `o`.
RegexRef makeOrdered(const RegexRef& regex);
/// With every repetition greedy, it matches at the same places, though perhaps more text.
RegexRef withoutLazy(const RegexRef& regex);

/// `regex` with each Letters node replaced. What was shared stays shared.
RegexRef mapLetters(const RegexRef& regex, llvm::function_ref<RegexRef(const Regex&)> replace);

/// Matches the same words, backwards.
RegexRef reversed(const RegexRef& regex);

struct LengthRange {
  uint32_t min = 0;
  uint32_t max = 0;
};
/// Bounds on the length of a match, which saturate at Unbounded; none if nothing matches.
std::optional<LengthRange> matchLengths(const RegexRef& regex);

/// Adds states to `nfa` that accept `regex` with `tag`, and gives the first, which the caller
/// makes a start or links to one. Gives nothing, and leaves `nfa` as it was, if that would take it
/// past `maxStates`.
///
/// A lazy repetition ends when the regex accepts. If a match has yet to be confirmed by what
/// follows it, give a `cutLetter` above all others: the repetition then ends on an arc for that.
std::optional<uint32_t> addRegex(Nfa& nfa, const RegexRef& regex, uint32_t tag, size_t maxStates,
                                 std::optional<uint32_t> cutLetter = std::nullopt);

/// An automaton with one start, whose final state has tag 0.
std::optional<Nfa> toNfa(const RegexRef& regex, size_t maxStates);

} // namespace anoa
