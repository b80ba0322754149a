// The plans that both kinds of generated scanner share, against the automaton that they come from.
#include "anoa/Automata/FoldKeywords.h"
#include "anoa/Automata/GotoGraph.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Words.h"

#include <gtest/gtest.h>

#include <random>

namespace anoa {
namespace {

RegexRef spelling(const std::string& text, bool ignoresCase = false) {
  std::vector<RegexRef> letters;
  for (uint32_t byte : llvm::StringRef(text).bytes())
    letters.push_back(ignoresCase ? makeLetters({{byte ^ CaseBit, byte ^ CaseBit}, {byte, byte}})
                                  : makeLetter(byte));
  return makeSequence(letters);
}

RegexRef runOf(LetterSet letters) {
  return makeRepeat(makeLetters(std::move(letters)), 1, Unbounded);
}

/// Each pattern's tag is its index, and the earliest wins.
Dfa scannerOf(const std::vector<RegexRef>& patterns) {
  Nfa nfa{{{}}, {0}};
  for (uint32_t tag = 0; tag < patterns.size(); ++tag) {
    uint32_t first = addRegex(nfa, patterns[tag], tag, 10000).value();
    nfa.states[0].epsilons.push_back(first);
  }
  return minimize(determinize(nfa, 10000).value().dfa).dfa;
}

std::string randomWord(std::mt19937& random, const std::string& letters, size_t longest) {
  std::string word(1 + random() % longest, ' ');
  for (char& letter : word)
    letter = letters[random() % letters.size()];
  return word;
}

/// Some keywords, names, numbers, and strings in which any byte may stand.
Dfa randomScanner(std::mt19937& random) {
  std::vector<RegexRef> patterns;
  for (unsigned count = 4 + random() % 8; count > 0; --count)
    patterns.push_back(spelling(randomWord(random, "abc", 5), random() % 4 == 0));
  patterns.push_back(runOf({{'A', 'Z'}, {'a', 'z'}}));
  patterns.push_back(runOf({{'0', '9'}}));
  patterns.push_back(makeSequence({spelling("'"), runOf({{0, '&'}, {'(', 0xFF}}), spelling("'")}));
  return scannerOf(patterns);
}

/// The state that the code of a block goes to.
std::optional<uint32_t> stateAfter(const GotoGraph& graph, uint32_t index, unsigned byte) {
  for (const GotoGraph::Jump& jump : jumpsByState(graph, index))
    if (jump.bytes[byte])
      return graph.blocks[jump.target].state;
  std::optional<uint32_t> fallback = graph.blocks[index].fallback;
  return fallback ? stateAfter(graph, *fallback, byte) : std::nullopt;
}

GotoRequest requestFor(const Dfa& dfa) {
  GotoRequest request;
  request.starts = dfa.starts;
  return request;
}

std::vector<Keyword> keywordsOf(const std::set<std::string>& words) {
  std::vector<Keyword> keywords;
  keywords.reserve(words.size());
  for (const std::string& word : words)
    keywords.push_back({word, std::string(word.size(), '\xFF'), uint32_t(keywords.size())});
  return keywords;
}

TEST(ByteSet, IsDescribedAsAClass) {
  EXPECT_EQ(describeBytes(bytesOf({'E', 'E'}) | bytesOf({'e', 'e'})), "[Ee]");
  EXPECT_EQ(describeBytes(bytesOf({'0', '9'}) | bytesOf({'\t', '\n'})), R"([\t\n0-9])");
  EXPECT_EQ(describeBytes(~(bytesOf({0, 0}) | bytesOf({']', ']'}))), R"([^\x00\]])");
  EXPECT_EQ(describeBytes(~ByteSet()), R"([\x00-\xFF])");
}

TEST(GotoGraph, MovesAsTheAutomatonDoesExceptOnNul) {
  std::mt19937 random(1);
  size_t fallbacks = 0;
  for (int round = 0; round < 8; ++round) {
    Dfa dfa = randomScanner(random);
    GotoGraph plain = buildGotoGraph(dfa, requestFor(dfa));
    for (const GotoGraph& graph : {plain, shareLoops(dfa, plain)}) {
      ASSERT_EQ(graph.blocks.size(), dfa.states.size());
      for (uint32_t index = 0; index < graph.blocks.size(); ++index) {
        const GotoGraph::Block& block = graph.blocks[index];
        fallbacks += block.fallback.has_value();
        EXPECT_FALSE(stateAfter(graph, index, 0));
        EXPECT_EQ(block.toTables[0], step(dfa, block.state, 0).has_value());
        for (unsigned byte = 1; byte < 256; ++byte)
          ASSERT_EQ(stateAfter(graph, index, byte), step(dfa, block.state, byte));
      }
    }
  }
  EXPECT_GT(fallbacks, 0U);
}

TEST(GotoGraph, LeavesOutWhatIsNotWanted) {
  Dfa dfa = scannerOf({spelling("<"), spelling("<="), spelling("<--"), spelling(">")});
  GotoRequest request = requestFor(dfa);
  request.firstBytes = bytesOf({'<', '<'});
  request.isWanted = [](uint32_t tag) { return tag == 0 || tag == 3; };
  GotoGraph graph = buildGotoGraph(dfa, request);
  ASSERT_EQ(graph.blocks.size(), 2U);
  EXPECT_TRUE(graph.blocks[1].jumps.empty());
  EXPECT_EQ(describeBytes(graph.blocks[1].completesUnwanted), "[=]");
  EXPECT_EQ(describeBytes(graph.blocks[1].continuesUnwanted), R"([\-])");
}

TEST(GotoGraph, LeavesToTheTablesWhatItHasNoRoomFor) {
  Dfa dfa = scannerOf({spelling("abcd")});
  GotoRequest request = requestFor(dfa);
  request.mostBlocks = 5;
  EXPECT_FALSE(buildGotoGraph(dfa, request).isCutShort);
  request.mostBlocks = 3;
  GotoGraph graph = buildGotoGraph(dfa, request);
  EXPECT_TRUE(graph.isCutShort);
  ASSERT_EQ(graph.blocks.size(), 3U);
  EXPECT_EQ(describeBytes(graph.blocks[2].toTables), "[c]");
}

TEST(Keywords, TakeTheCheapestKeyThatTellsThemApart) {
  auto keyFor = [](const std::set<std::string>& words) {
    return hashPerfectly(keywordsOf(words)).value().hash.key;
  };
  EXPECT_EQ(keyFor({"if", "else"}), KeywordHash::Key::FirstByte);
  EXPECT_EQ(keyFor({"if", "in"}), KeywordHash::Key::Sample);
  EXPECT_EQ(keyFor({"while", "white"}), KeywordHash::Key::Whole);
  // No key sees the case of a letter.
  EXPECT_FALSE(hashPerfectly(keywordsOf({"if", "IF"})));
}

TEST(Keywords, EachHasASlotOfItsOwn) {
  std::mt19937 random(2);
  for (size_t count : {1, 2, 30, 800}) {
    std::set<std::string> words;
    while (words.size() < count)
      words.insert(randomWord(random, "abcdefghijklmnopqrstuvwxyz", LongestKeyword));
    KeywordTable table = hashPerfectly(keywordsOf(words)).value();
    for (const std::string& word : words)
      EXPECT_EQ(table.keywords.at(table.slots.at(table.hash.slotOf(word))).text, word);
  }
}

TEST(Keywords, APortableTableIsUnsureOfCollisions) {
  KeywordTable table = hashPortably(keywordsOf({"if", "while", "white"}));
  EXPECT_EQ(table.slots[table.hash.slotOf("if")], 0U);
  EXPECT_EQ(table.slots[table.hash.slotOf("while")], KeywordTable::Unsure);
  EXPECT_EQ(table.unsureCount(), 2U);
}

/// What a generated scanner makes of a word; nothing if it asks the whole automaton.
std::optional<uint32_t> tagAfterFolding(const FoldedKeywords& folded, const std::string& word) {
  uint32_t state = folded.dfa.starts[0];
  for (char byte : word)
    state = step(folded.dfa, state, byte).value();
  uint32_t slot = folded.table.slots[folded.table.hash.slotOf(word)];
  if (state != folded.nameState || slot == KeywordTable::Empty)
    return folded.dfa.states[state].tag;
  if (slot == KeywordTable::Unsure)
    return std::nullopt;
  const Keyword& keyword = folded.table.keywords[slot];
  bool fits = keyword.text.size() == word.size();
  for (size_t i = 0; fits && i < word.size(); ++i)
    fits = ((word[i] ^ keyword.text[i]) & keyword.mask[i]) == 0;
  return fits ? keyword.tag : folded.dfa.states[state].tag;
}

TEST(FoldKeywords, KeepsTheTagOfEveryWord) {
  std::mt19937 random(3);
  size_t keywordsFound = 0;
  for (int round = 0; round < 20; ++round) {
    Dfa dfa = randomScanner(random);
    std::optional<FoldedKeywords> folded = foldKeywords(dfa, dfa.starts);
    if (!folded)
      continue;
    EXPECT_LT(buildGotoGraph(folded->dfa, requestFor(dfa)).blocks.size(), dfa.states.size());
    for (int sample = 0; sample < 500; ++sample) {
      std::string word = randomWord(random, "aabbccAB", 5);
      if (std::optional<uint32_t> tag = tagAfterFolding(*folded, word)) {
        ASSERT_EQ(*tag, longestMatch(dfa, dfa.starts[0], word).value().tag) << word;
        keywordsFound += *tag != dfa.states[folded->nameState].tag;
      }
    }
  }
  EXPECT_GT(keywordsFound, 100U);
}

} // namespace
} // namespace anoa
