// The plan of a scanner: its keywords, its checks against the limit, and its actions.
#include "anoa/Plan/Scanner.h"
#include "anoa/Automata/PatternParser.h"
#include "anoa/rt/scan/cursor.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

class ScannerPlans : public testing::Test {
protected:
  ScannerPlans() {
    grammar.tokens.resize(2);
    grammar.modes.add({"main", {}});
  }

  Pattern& declare(const std::string& name, llvm::StringRef text) {
    Pattern& pattern = grammar.patterns.emplace_back();
    pattern.token = grammar.tokens.add({name});
    pattern.regex =
        parsePattern(text, 0, {}, [](llvm::StringRef, Span) { return RegexRef(); }, diagnostics);
    return pattern;
  }

  ScannerPlanner planner() {
    return {grammar, buildScanner(grammar, diagnostics).value(), true,
            readScannerActions(grammar, diagnostics)};
  }

  Grammar grammar;
  Diagnostics diagnostics;
};

TEST_F(ScannerPlans, AKeywordIsFoundThroughItsHost) {
  TokenId name = declare("NAME", "[a-z]+").token;
  declare("IF", "if").isLiteral = true;
  TokenSet names = grammar.noTokens();
  TokenSet keywords = grammar.noTokens();
  names.insert(name);
  keywords.insert(grammar.patterns.back().token);

  ScannerPlanner scanner = planner();
  ByteSet letters = bytesOf({'a', 'z'});
  EXPECT_EQ(scanner.forTokens(names, letters), scanner.forTokens(keywords, letters));
  EXPECT_TRUE(scanner.tokensStartingWith('x').intersects(keywords));
  EXPECT_FALSE(scanner.tokensSpelledWith('x').intersects(keywords));
  EXPECT_EQ(dump(grammar, std::move(scanner).finish()), R"(scanner: directed by the parser
  keywords read as NAME, then found in 32 slots by their first byte:
    IF

  matcher 0: Anything, in the mode main
    inlined; reads up to 17 bytes unchecked
    0: [a-z] -> 1; else use the tables
    1: pass [a-z]*; accept NAME or a keyword

  matcher 1: NAME
    first byte [a-z]; inlined; reads up to 17 bytes unchecked
    0: [a-z] -> 1
    1: pass [a-z]*; accept NAME or a keyword
)");
}

TEST_F(ScannerPlans, LongPathsAndCyclesNeedTheirChecks) {
  for (const char* pattern : {"x{200}", "[xy]{200}", "(xy)+", "a+b+c+d+e+f+", "(a+b+c+d)+"}) {
    grammar.patterns.clear();
    declare("T", pattern);
    MatchFunction function = planner().finish().functions.front();
    EXPECT_LE(readAhead(function), rt::Cursor::margin) << pattern;
    for (auto& [number, block] : function.blocks)
      block.checksLimit = false;
    EXPECT_GT(readAhead(function), rt::Cursor::margin) << pattern;
  }
}

TEST_F(ScannerPlans, AnActionIsReadIntoFragments) {
  using Kind = ScannerAction::Fragment::Kind;
  declare("T", "t").action = Code{"if (f($$.text, T)) become(T); $1;", {}};
  ScannerPlan plan = planner().finish();
  EXPECT_TRUE(plan.usesStream);
  std::vector<Kind> kinds;
  for (const ScannerAction::Fragment& fragment : plan.actions.at(0).fragments)
    kinds.push_back(fragment.kind);
  EXPECT_EQ(kinds, (std::vector{Kind::Code, Kind::Text, Kind::Code, Kind::Token, Kind::Code}));
  ASSERT_EQ(diagnostics.errorCount(), 1U);
  EXPECT_EQ(diagnostics.all().back().code.name.str(), "scanner-action-reference");
}

} // namespace
} // namespace anoa
