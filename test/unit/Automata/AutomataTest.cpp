// Random expressions and automata against slow, plain references.
#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Automata/Words.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <set>

namespace anoa {
namespace {

RegexRef randomRegex(std::mt19937& random, unsigned depth) {
  unsigned kind = depth == 0 ? 0 : random() % 5;
  if (kind == 0) {
    uint32_t low = 'a' + random() % 3;
    return makeLetters({{low, low + static_cast<uint32_t>(random() % 2)}});
  }
  if (kind == 1) {
    uint32_t min = random() % 3;
    uint32_t max = random() % 2 == 0 ? Unbounded : min + random() % 3;
    return makeRepeat(randomRegex(random, depth - 1), min, max);
  }
  std::vector<RegexRef> children;
  for (unsigned count = random() % 4; count > 0; --count) {
    bool isShared = !children.empty() && random() % 4 == 0;
    children.push_back(isShared ? children[0] : randomRegex(random, depth - 1));
  }
  return kind == 2 ? makeChoice(children) : makeSequence(children);
}

/// Where in `text` a match of `regex` can end, if it begins at one of `from`.
std::set<size_t> matchEnds(const Regex& regex, const std::string& text, std::set<size_t> from) {
  std::set<size_t> ends;
  switch (regex.kind) {
  case Regex::Kind::Letters:
    for (size_t at : from)
      if (at < text.size() && contains(regex.letters, text[at]))
        ends.insert(at + 1);
    break;
  case Regex::Kind::Sequence:
    for (const RegexRef& child : regex.children)
      from = matchEnds(*child, text, from);
    return from;
  case Regex::Kind::Choice:
    for (const RegexRef& child : regex.children)
      ends.merge(matchEnds(*child, text, from));
    break;
  case Regex::Kind::Repeat:
    for (size_t n = 0; n <= regex.max && n <= regex.min + text.size() && !from.empty(); ++n) {
      if (n >= regex.min)
        ends.insert(from.begin(), from.end());
      from = matchEnds(*regex.children[0], text, from);
    }
  }
  return ends;
}

Dfa minimalDfaOf(const RegexRef& regex) {
  return minimize(determinize(*toNfa(regex, 100000), 100000)->dfa).dfa;
}

bool accepts(const Dfa& dfa, const std::string& text) {
  std::optional<Match> match = longestMatch(dfa, dfa.starts[0], text);
  return match && match->length == text.size();
}

TEST(Automata, AgreeWithANaiveMatcher) {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    RegexRef regex = randomRegex(random, 4);
    Dfa dfa = minimalDfaOf(regex);
    Dfa backwards = minimalDfaOf(reversed(regex));
    std::optional<LengthRange> lengths = matchLengths(regex);
    for (int word = 0; word < 20; ++word) {
      std::string text;
      for (unsigned length = random() % 6; length > 0; --length)
        text += static_cast<char>('a' + random() % 4);
      bool expected = matchEnds(*regex, text, {0}).contains(text.size());
      ASSERT_EQ(accepts(dfa, text), expected) << round << ' ' << text;
      ASSERT_EQ(accepts(backwards, {text.rbegin(), text.rend()}), expected);
      ASSERT_TRUE(!expected || (lengths->min <= text.size() && text.size() <= lengths->max));
    }
  }
}

/// Moore's algorithm, with one more state, the last, for the missing arcs.
std::vector<size_t> equivalenceClasses(const Dfa& dfa, uint32_t letters) {
  std::vector<size_t> classes;
  classes.reserve(dfa.states.size());
  for (const Dfa::State& state : dfa.states)
    classes.push_back(state.tag);
  classes.push_back(NotFinal);
  uint32_t sink = dfa.states.size();
  for (size_t round = 0; round < classes.size(); ++round) {
    std::map<std::vector<size_t>, size_t> numbers;
    std::vector<size_t> refined;
    for (uint32_t state = 0; state <= sink; ++state) {
      std::vector<size_t> signature{classes[state]};
      for (uint32_t letter = 0; letter < letters; ++letter)
        signature.push_back(
            classes[state == sink ? sink : step(dfa, state, letter).value_or(sink)]);
      refined.push_back(numbers.try_emplace(signature, numbers.size()).first->second);
    }
    classes = refined;
  }
  return classes;
}

TEST(Automata, MinimizeMergesExactlyTheEquivalentStates) {
  std::mt19937 random(2);
  for (int round = 0; round < 1500; ++round) {
    uint32_t size = 1 + random() % 12;
    uint32_t letters = 1 + random() % 3;
    Dfa dfa;
    for (uint32_t i = 0; i < size; ++i) {
      dfa.starts.push_back(i);
      Dfa::State& state = dfa.states.emplace_back();
      state.tag = random() % 2 == 0 ? NotFinal : random() % 8 / 7;
      for (uint32_t letter = 0; letter < letters; ++letter)
        if (random() % 8 != 0)
          state.arcs.push_back({{letter, letter}, static_cast<uint32_t>(random() % size)});
    }
    MinimalDfa minimal = minimize(dfa);
    std::vector<size_t> classes = equivalenceClasses(dfa, letters);
    for (uint32_t a = 0; a < size; ++a)
      for (uint32_t b = 0; b < a; ++b)
        ASSERT_EQ(minimal.image[a] == minimal.image[b], classes[a] == classes[b]) << round;
  }
}

TEST(Automata, HandleLongChainsAndTheLargestLetter) {
  RegexRef wide = makeLetters({{5, 5}, {1U << 31, UINT32_MAX}});
  Dfa dfa = minimalDfaOf(makeRepeat(makeRepeat(wide, 200, 200), 200, 200));
  EXPECT_EQ(dfa.states.size(), 40001U);
  EXPECT_EQ(step(dfa, 0, UINT32_MAX), 1U);
  EXPECT_EQ(step(dfa, 0, 6), std::nullopt);
}

TEST(Automata, RefuseWhatIsTooLarge) {
  RegexRef nested = makeLetter('a');
  for (int level = 0; level < 4; ++level)
    nested = makeRepeat(nested, 1000, 1000);
  EXPECT_FALSE(toNfa(nested, 1000));

  RegexRef any = makeLetters({{'a', 'b'}});
  RegexRef tenthFromEnd =
      makeSequence({makeRepeat(any, 0, Unbounded), makeLetter('a'), makeRepeat(any, 9, 9)});
  EXPECT_FALSE(determinize(*toNfa(tenthFromEnd, 1000), 1000));
  EXPECT_EQ(minimalDfaOf(tenthFromEnd).states.size(), 1024U);
}

TEST(Letters, SetOperations) {
  EXPECT_EQ(normalize({{5, 9}, {1, 4}, {20, UINT32_MAX}, {30, 31}}),
            (LetterSet{{1, 9}, {20, UINT32_MAX}}));
  EXPECT_EQ(complement({{0, 3}, {7, 300}}, 255), (LetterSet{{4, 6}}));
  EXPECT_EQ(subtract({{0, 9}}, {{2, 3}, {9, 12}}), (LetterSet{{0, 1}, {4, 8}}));
  EXPECT_EQ(countLetters(*posixClass("punct")), 32U);
}

TEST(Utf8, EncodesExactlyTheCodePointsOfASet) {
  LetterSet letters = unicodeProperty("L")->letters;
  Dfa dfa = minimalDfaOf(toUtf8(makeLetters(letters)));
  for (LetterRange range : letters)
    for (uint32_t point : {range.low - 1, range.low, range.high, range.high + 1})
      ASSERT_EQ(accepts(dfa, encodeUtf8(point)), contains(letters, point)) << point;
}

TEST(Utf8, RejectsSurrogatesAndOverlongForms) {
  Dfa any = minimalDfaOf(toUtf8(makeComplement({}, MaxCodePoint)));
  EXPECT_EQ(any.states.size(), 9U);
  for (const char* text : {"\xC0\x80", "\xE0\x9F\xBF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\x80"})
    EXPECT_FALSE(accepts(any, text));
  for (const char* text : {"\xC2\x80", "\xED\x9F\xBF", "\xF4\x8F\xBF\xBF"})
    EXPECT_TRUE(accepts(any, text));
}

} // namespace
} // namespace anoa
