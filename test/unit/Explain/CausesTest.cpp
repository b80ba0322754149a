#include "Explained.h"

#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace anoa::test {
namespace {

using Cause = ConflictReport::Cause;

struct Case {
  const char* text;
  ParserKind parser;
  const char* code;
  Cause cause;
  const char* sentence;
};

TEST(Causes, EachKindHasItsCodeCauseAndShortestSentence) {
  const Case cases[] = {
      {"e : e '+' e | 'x' ;", ParserKind::Auto, "shift-reduce", Cause::Ambiguity,
       "'x' '+' 'x' '+' 'x'"},
      {"s : a 'x' 'y' | b 'x' 'z' ; a : 'c' ; b : 'c' ;", ParserKind::Auto, "reduce-reduce",
       Cause::Lookahead, "'c' 'x' 'z'"},
      {"%%\ns : 'a' p 'x' | 'a' q 'y' | 'b' q 'x' | 'b' p 'y' ; p : 'c' ; q : 'c' ;",
       ParserKind::Auto, "reduce-reduce", Cause::Merging, "'b' 'c' 'x'"},
      {"s : 'd' 'c' | 'c' | 'd' s ;", ParserKind::Auto, "convergence", Cause::Ambiguity, "'d' 'c'"},
      {"s : a | b ; a : 'c' 'x' ; b : 'c' 'y' ;", ParserKind::Ell, "guide", Cause::Lookahead,
       "'c' 'x'"},
      {"a : b 'x' | 'y' ; b : a 'z' ;", ParserKind::Ell, "left-recursion", Cause::Unknown,
       "'y' 'z' 'x'"}};
  for (const Case& expected : cases) {
    SCOPED_TRACE(expected.text);
    Explained found(expected.text, expected.parser);
    ASSERT_EQ(found.reports.size(), 1U);
    const ConflictReport& report = found.reports[0];
    EXPECT_EQ(found.messageOf(report).code.name.str(), expected.code);
    EXPECT_EQ(report.cause, expected.cause);
    std::vector<std::string> names;
    names.reserve(report.sentence.size());
    for (TokenId token : report.sentence)
      names.push_back(found.grammar->nameOf(token));
    EXPECT_EQ(llvm::join(names, " "), expected.sentence);
  }
}

TEST(Causes, OperatorsAreOneReportThatCountsThemAll) {
  Explained found("%%\ne : e '+' e | e '*' e | e '-' e | 'x' ;");
  ASSERT_EQ(found.reports.size(), 1U);
  EXPECT_EQ(found.reports[0].count, 9U);
  EXPECT_EQ(found.reports[0].tokens.size(), 3U);
}

TEST(Causes, OtherMessagesHaveCodes) {
  EXPECT_TRUE(Explained("s : s | 'a' ;").diagnostics.has({"circular-derivation"}));
  EXPECT_TRUE(Explained("%expect 2\n%%\ne : e e | 'x' ;").diagnostics.has({"wrong-expectation"}));

  Explained found("%left 'x'\n%%\ns : a | b ; a : 'x' ; b : 'x' ;");
  warnOfUnreducedRules(*found.grammar, *found.syntax, found.diagnostics);
  warnOfIdlePrecedence(*found.grammar, *found.syntax, found.diagnostics);
  EXPECT_TRUE(found.diagnostics.has({"never-reduced"}));
  EXPECT_TRUE(found.diagnostics.has({"unused-precedence"}));
}

/// `s(a b)`.
std::string bracketed(const ExampleTree& tree) {
  std::vector<std::string> trees;
  for (const ExampleTree::Node& node : tree.nodes) {
    std::string text = (node.followsDecision ? "• " : "") + node.label;
    if (node.children) {
      text += "(" + llvm::join(llvm::ArrayRef(trees).take_back(*node.children), " ") + ")";
      trees.resize(trees.size() - *node.children);
    }
    trees.push_back(text);
  }
  return llvm::join(trees, " ");
}

TEST(Examples, AnAmbiguityIsTwoTreesOfOneInput) {
  Explained found("s : 'if' s | 'if' s 'else' s | 'x' ;");
  const std::vector<ExampleTree>& trees = found.reports.at(0).trees;
  ASSERT_EQ(trees.size(), 2U);
  EXPECT_EQ(bracketed(trees[0]), "s('if' s('if' s • 'else' s))");
  EXPECT_EQ(bracketed(trees[1]), "s('if' s('if' s) • 'else' s)");
  EXPECT_EQ(trees[0].input, "if if x • else x");
  EXPECT_EQ(trees[1].input, trees[0].input);
}

TEST(Examples, AvoidTheErrorTokenEvenAtSomeLength) {
  Explained found("e : e '+' e | error | '(' 'x' ')' ;");
  EXPECT_EQ(found.reports.at(0).trees.at(0).input, "( x ) + ( x ) • + ( x )");
}

} // namespace
} // namespace anoa::test
