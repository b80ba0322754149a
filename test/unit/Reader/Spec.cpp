#include "anoa/Grammar/Print.h"
#include "anoa/Reader/Reader.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

Grammar specOf(const std::string& text) {
  Diagnostics diagnostics;
  std::optional<Grammar> grammar = readSpec(Sources("dir/g.anoa", text), diagnostics);
  for (const Diagnostic& message : diagnostics.all())
    ADD_FAILURE() << message.message;
  return grammar.value();
}

std::string firstRuleOf(const std::string& text) { return printRule(specOf(text), RuleId(0)); }

TEST(Spec, BindsOperatorsInTheStatedOrder) {
  EXPECT_EQ(firstRuleOf("S : x='a'* % 'b'+ % 'c' 'd' | 'e' ;"),
            "S : (x='a'* % 'b'+) % 'c' 'd' | 'e' ;");
}

TEST(Spec, JoinsRulesOfOneNameInAnySpelling) {
  EXPECT_EQ(firstRuleOf("S -> \"a\"; T : ; S → ε; S ::= T | ;"), "S : 'a' | %empty | T | %empty ;");
}

TEST(Spec, UndoesTypographyOutsideLiterals) {
  EXPECT_EQ(firstRuleOf("S\u00A0−>\u2009‘a’∗ ∣ “b” '’' ‘\u00A0’ ; // \xE8"),
            "S : 'a'* | 'b' '’' '\u00A0' ;");
}

TEST(Spec, TakesALiteralForTheTokenThatDeclaresIt) {
  EXPECT_EQ(firstRuleOf("S : '+' 'IF'i '>' '\"' '-'i; %token PLUS = '+'; %token IF = 'if'i;"
                        "%mode m { %token CLOSE = '>'; %token END = '\"'; } %token QUOTE = '\"';"),
            "S : PLUS IF CLOSE QUOTE '-' ;");
}

TEST(Spec, GivesOneTokenPatternsInSeveralModes) {
  Grammar grammar = specOf("%token A = 'a' -> push(m); %mode m { %token A = /b/ -> pop; } S : A;");
  const Pattern& inner = grammar.patterns[PatternId(1)];
  EXPECT_EQ(inner.token, grammar.patterns[PatternId(0)].token);
  EXPECT_EQ(inner.mode, grammar.patterns[PatternId(0)].pushedMode);
  EXPECT_FALSE(grammar.tokens[inner.token].literal);
  EXPECT_TRUE(grammar.patterns.back().isImplied);
}

TEST(Spec, ScansNoLiteralThatOnlyNamesALevel) {
  Grammar grammar = specOf("%skip ' '; %left '-' '~'; S : '-' %prec '~';");
  EXPECT_EQ(grammar.patterns.size(), 2U);
  EXPECT_EQ(grammar.tokens.back().name, "'~'");
  EXPECT_TRUE(grammar.tokens.back().precedenceOnly);
}

TEST(Spec, DecodesEscapesAsCodePointsOrBytes) {
  const std::string rule = R"(S : '\xE9\u{E9}\u00e9\101\t\0' ;)";
  EXPECT_EQ(specOf(rule).tokens.back().literal, std::string("éééA\t\0", 9));
  EXPECT_EQ(specOf(rule + "%bytes;").tokens.back().literal, std::string("\xE9ééA\t\0", 8));
}

TEST(Spec, SharesAnAttributeOfOneNameAndType) {
  Grammar grammar = specOf("%syn <std::function<auto(bool) -> A<(1>2)>>> f : S;"
                           "%syn < std::function<auto (bool)->A<(1 > 2)> > > f : T; S : T; T : ;");
  ASSERT_EQ(grammar.attributes.size(), 1U);
  EXPECT_EQ(grammar.attributes.front().type.text, "std::function<auto(bool) -> A<(1>2)>>");
  EXPECT_EQ(grammar.name, "g");
}

} // namespace
} // namespace anoa
