// The pattern syntax, and the scanner that patterns make.
#include "anoa/Automata/PatternList.h"
#include "anoa/Automata/PatternParser.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Automata/Words.h"
#include "anoa/Grammar/Scanner.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

bool hasText(llvm::StringRef message, llvm::StringRef part) { return message.contains(part); }

class Patterns : public testing::Test {
protected:
  Patterns() {
    grammar.tokens.resize(2);
    grammar.modes.add({"main", {}});
  }

  RegexRef parse(llvm::StringRef text, PatternFlags flags = {}) {
    auto findFragment = [&](llvm::StringRef, Span) { return parse("[^a]b"); };
    return parsePattern(text, 100, flags, findFragment, diagnostics);
  }

  TokenId declare(const std::string& name, llvm::StringRef text, PatternFlags flags = {}) {
    TokenId token = grammar.tokens.add({name});
    grammar.patterns.add({.regex = parse(text, flags), .token = token});
    return token;
  }

  bool matches(llvm::StringRef pattern, llvm::StringRef text, PatternFlags flags = {}) {
    grammar.patterns.clear();
    grammar.matchesBytes = flags.bytes;
    declare("T", pattern, flags);
    std::optional<Match> match = longestMatch(buildScanner(grammar, diagnostics)->dfa, 0, text);
    return match && match->length == text.size();
  }

  std::string errorOf(llvm::StringRef pattern, PatternFlags flags = {}) {
    return parse(pattern, flags) ? "" : diagnostics.all().back().message;
  }

  Grammar grammar;
  Diagnostics diagnostics;
};

TEST_F(Patterns, SyntaxAnalysis) {
  EXPECT_TRUE(matches(R"(\d{2,3}(\.\w+)?|x)", "123.a_1"));
  EXPECT_FALSE(matches(R"(\d{2,3})", "1234"));
  EXPECT_TRUE(matches("[]/+-]+", "]/-+"));
  EXPECT_TRUE(matches(R"([[:upper:]\s]\xE9\u{20AC}.)", "Qé€😀"));
  EXPECT_FALSE(matches(".", "\n"));
  EXPECT_TRUE(matches(R"(\p{Greek}\P{L}[^\D])", "λ+1"));
}

TEST_F(Patterns, IgnoringCase) {
  PatternFlags folded{.ignoreCase = true};
  EXPECT_TRUE(matches("café", "CAFÉ", folded));
  EXPECT_FALSE(matches("k", "\u212A", folded));
  EXPECT_TRUE(matches("{NOT_A_THEN_B}", "xB", folded));
  EXPECT_FALSE(matches("{NOT_A_THEN_B}", "AB", folded));
}

TEST_F(Patterns, BracketsDoNotChangeHowAComplementIgnoresCase) {
  PatternFlags folded{.ignoreCase = true};
  for (const char* letter : {"a", "A", "é", "É"}) {
    EXPECT_FALSE(matches(R"(\P{Lu})", letter, folded));
    EXPECT_FALSE(matches(R"([\P{Lu}])", letter, folded));
    EXPECT_TRUE(matches(R"([^\P{Lu}])", letter, folded));
  }
  EXPECT_TRUE(matches(R"([\P{Lu}x]+)", "1xX", folded));
  EXPECT_FALSE(matches(R"([^\P{Lu}x])", "X", folded));
  EXPECT_TRUE(matches(R"([\P{Lu}])", "a"));
  EXPECT_TRUE(matches(R"([\s\S]+)", "aA é", folded));
  EXPECT_FALSE(matches(R"(\P{Lu})", "A", {.bytes = true, .ignoreCase = true}));
  EXPECT_TRUE(matches(R"(\P{Lu}+)", "aé1", {.bytes = true}));
  EXPECT_FALSE(matches(R"(\P{Lu})", "\xFF", {.bytes = true}));

  // A fragment ignores case only later, in the pattern that uses it.
  auto findFragment = [&](llvm::StringRef, Span) { return parse(R"([\P{Lu}])"); };
  EXPECT_EQ(parsePattern("{F}", 0, folded, findFragment, diagnostics)->letters,
            parse(R"(\P{Lu})", folded)->letters);
}

TEST_F(Patterns, PropertiesOfStrings) {
  EXPECT_TRUE(matches(R"(\p{Emoji_Keycap_Sequence})", "1\uFE0F\u20E3"));
  EXPECT_TRUE(matches(R"(\p{Emoji_Keycap_Sequence})", "1\uFE0F\u20E3", {.bytes = true}));
  EXPECT_TRUE(matches(R"([x\p{Emoji_Keycap_Sequence}]{2})", "x#\uFE0F\u20E3"));
  EXPECT_FALSE(matches(R"(\p{Emoji_Keycap_Sequence})", "1"));
  EXPECT_PRED2(hasText, errorOf(R"(\P{RGI_Emoji})"), "no complement");
  EXPECT_PRED2(hasText, errorOf(R"([^a\p{Basic_Emoji}])"), "no complement");
}

TEST_F(Patterns, Bytes) {
  PatternFlags bytes{.bytes = true};
  EXPECT_TRUE(matches(R"(é+\xFF.)", "éé\xFF\x80", bytes));
  EXPECT_FALSE(matches(".", "é", bytes));
  EXPECT_PRED2(hasText, errorOf("[é]", bytes), "single bytes");
}

TEST_F(Patterns, Errors) {
  EXPECT_PRED2(hasText, errorOf("ab[z-a]"), "backwards");
  EXPECT_EQ(diagnostics.all().back().span, (Span{103, 106}));
  EXPECT_PRED2(hasText, errorOf("(a"), "never closed");
  EXPECT_PRED2(hasText, errorOf("[a"), "never closed");
  EXPECT_PRED2(hasText, errorOf("a)"), "closes nothing");
  EXPECT_PRED2(hasText, errorOf("+"), "nothing for '+'");
  EXPECT_PRED2(hasText, errorOf(".*?", {.isLanguage = true}), "lazy");
  EXPECT_PRED2(hasText, errorOf("(a.*?b)+"), "inside another repetition");
  EXPECT_PRED2(hasText, errorOf("a{99999999999}"), "at most 1000");
  EXPECT_PRED2(hasText, errorOf("\\p{Klingon}"), "unknown Unicode property");
  EXPECT_PRED2(hasText, errorOf("\\u{D800}"), "not a Unicode character");
  EXPECT_PRED2(hasText, errorOf(std::string(100000, '(')), "nested");
  EXPECT_PRED2(hasText, errorOf("a" + std::string(100000, '*')), "nested");
}

TEST_F(Patterns, ALiteralWinsATie) {
  TokenId name = declare("NAME", "[a-z]+");
  declare("'a'", "a");
  grammar.patterns.back().isLiteral = true;
  TokenId string = declare("STRING", R"("[^"]+")");
  ScannerDfa scanner = *buildScanner(grammar, diagnostics);
  EXPECT_TRUE(diagnostics.all().empty());
  EXPECT_EQ(longestMatch(scanner.dfa, 0, "a")->tag, 1U);
  EXPECT_EQ(sampleTexts(grammar, scanner)[name], "b");
  EXPECT_EQ(sampleTexts(grammar, scanner)[string], "\"a\"");

  IdSet<PatternId> keywords(3);
  keywords.insert(PatternId(1));
  EXPECT_EQ(longestMatch(buildScannerWithout(grammar, keywords)->dfa, 0, "a")->tag, 0U);
}

TEST_F(Patterns, AHiddenTokenIsAnErrorOnlyIfItIsNeeded) {
  declare("NAME", "[a-z]+");
  TokenId hidden = declare("IF", "if");
  buildScanner(grammar, diagnostics);
  EXPECT_EQ(diagnostics.all().back().message,
            "token IF can never match: \"if\", for one, is taken by token NAME");
  EXPECT_FALSE(diagnostics.hasErrors());
  grammar.exprs.add({.kind = Expr::Kind::Symbol, .symbol = hidden});
  buildScanner(grammar, diagnostics);
  EXPECT_EQ(diagnostics.errorCount(), 1U);
  grammar.patterns.front().action = Code{"become(IF);", {}};
  buildScanner(grammar, diagnostics);
  EXPECT_EQ(diagnostics.errorCount(), 1U);
}

TEST_F(Patterns, NothingMatchesTheEmptyText) {
  EXPECT_FALSE(matches("a*", ""));
  EXPECT_EQ(diagnostics.all().back().severity, Severity::warning);
  EXPECT_FALSE(matches("a{0}", ""));
  EXPECT_TRUE(diagnostics.hasErrors());
}

TEST_F(Patterns, TheStateLimitFindsThePatternToBlame) {
  // Too many states, too large an NFA, and subsets that take too long to find.
  for (const char* huge : {"[ab]*a[ab]{20}", "(a{1000}){1000}", "((a?){1000}){10}"}) {
    PatternList list;
    list.patterns = {toUtf8(parse(R"(\p{L}+)")), parse(huge), parse("[0-9]+")};
    list.starts = {{0, 1, 2}};
    auto built = buildPatternDfa(list, 2500);
    ASSERT_TRUE(std::holds_alternative<OversizedPattern>(built)) << huge;
    EXPECT_EQ(std::get<OversizedPattern>(built).pattern, 1U) << huge;
  }
}

TEST_F(Patterns, TheStateLimitNamesThePatternToBlame) {
  declare("NAME", "[a-z]+");
  declare("HUGE", "((a{1000}){1000}){1000}");
  declare("NUMBER", "[0-9]+");
  EXPECT_FALSE(buildScanner(grammar, diagnostics));
  EXPECT_PRED2(hasText, diagnostics.all().back().message, "token HUGE makes the scanner too");
}

} // namespace
} // namespace anoa
