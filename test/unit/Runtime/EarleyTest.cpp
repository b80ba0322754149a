#include "Parsers.h"

#include <set>

namespace anoa::test {
namespace {

/// The steps that the chart takes for `unit` so many times, and then `ending`.
size_t chartWork(const Parsers& parsers, const std::string& unit, size_t count,
                 const std::string& ending) {
  std::string text;
  while (count-- > 0)
    text += unit;
  text += ending;
  const rt::EarleyTables& tables = parsers.earleyTables.view();
  rt::TableScanner scanner(tables.scanner, text);
  rt::Chart chart(tables, 0);
  uint32_t set = 0;
  do
    set = chart.add_set(set, scanner.next().kind);
  while (chart.sets[set].token != rt::end_token);
  EXPECT_NE(chart.reader(set), rt::none);
  return chart.work + chart.items.size();
}

double growth(const std::string& spec, const std::string& unit, const std::string& ending,
              size_t count = 300) {
  Parsers parsers = Parsers::build(spec);
  return static_cast<double>(chartWork(parsers, unit, 2 * count, ending)) /
         static_cast<double>(chartWork(parsers, unit, count, ending));
}

TEST(Earley, IsLinearOnDeterministicGrammars) {
  EXPECT_LT(growth("S : S 'a' | 'a' ;", "a", ""), 2.1);
  EXPECT_LT(growth("S : 'a' S | %empty ;", "a", ""), 2.1);
  EXPECT_LT(growth("S : 'a' S N | %empty ; N : %empty ;", "a", ""), 2.1);
  // One token of lookahead does not tell where these lists end.
  EXPECT_LT(growth("S : L 'a' 'b' ; L : 'a' L | %empty ;", "a", "b"), 2.1);
  EXPECT_LT(growth("S : L 'a' 'b' ; L : 'a' M | 'a' ; M : L ;", "a", "b"), 2.1);
  EXPECT_LT(growth("%left '+'; %left '*'; %right '^'; E : E ('+' | '*' | '^') E | 'a' ;",
                   "a+a*a^a^", "a"),
            2.1);
  EXPECT_LT(growth("%right '^'; E : E '^' E | 'a' ;", "a^", "a"), 2.1);
}

TEST(Earley, IsAtWorstCubic) { EXPECT_LT(growth("S : S S S | S S | 'a' ;", "a", "", 40), 8.5); }

TEST(Earley, StopsAtTheLimitOnWork) {
  Parsers parsers = Parsers::build("S : S S | 'a' ;");
  std::string text(100, 'a');
  Parse parse = parsers.earley(text, {.work = 1000});
  EXPECT_EQ(parse.outcome, rt::Outcome::refused);
  ASSERT_EQ(parse.report.diagnostics.size(), 1U);
  const Diagnostic& error = parse.report.diagnostics[0];
  EXPECT_EQ(error.message,
            "the input has too many readings up to here: the limit on work is 1000 steps");
  EXPECT_LT(error.span.begin,
            parsers.earley(text, {.work = 50000}).report.diagnostics[0].span.begin);
  EXPECT_EQ(parsers.earley(text).outcome, rt::Outcome::accepted);
}

TEST(Earley, FindsAnItemAmongTheManyOfOneCall) {
  // One call has an item for each count of `A`, and the chart's table has to grow for them.
  Parsers parsers = Parsers::build("S : A^1..150 ; A : 'a'+ ;");
  rt::Chart chart(parsers.earleyTables.view(), 0);
  std::string text(120, 'a');
  rt::TableScanner scanner(parsers.earleyTables.view().scanner, text);
  uint32_t set = 0;
  for (size_t i = 0; i < text.size(); ++i)
    set = chart.add_set(set, scanner.next().kind);
  std::set<std::pair<uint32_t, uint32_t>> distinct;
  for (size_t i = chart.first_item(set); i < chart.items.size(); ++i)
    EXPECT_TRUE(distinct.emplace(chart.items[i].call, chart.items[i].state).second);
  EXPECT_GT(distinct.size(), 2 * (text.size() - 1));
}

TEST(Earley, NeedsNoneOfThatLimitInLinearTime) {
  auto outcome = [](const char* spec, const char* unit, const char* ending) {
    std::string text;
    for (int i = 0; i < 3000; ++i)
      text += unit;
    return Parsers::build(spec).earley(text + ending, {.errors = SIZE_MAX, .work = 0}).outcome;
  };
  EXPECT_EQ(outcome("S : 'a' S N | %empty ; N : %empty ;", "a", ""), rt::Outcome::accepted);
  EXPECT_EQ(outcome("S : L 'a' 'b' ; L : 'a' M | 'a' ; M : L ;", "a", "b"), rt::Outcome::accepted);
  EXPECT_EQ(outcome("%left '+'; %right '^'; E : E ('+' | '^') E | 'a' ;", "a+a^a^", "a"),
            rt::Outcome::accepted);
  EXPECT_EQ(outcome("S : (A | B)* ; A : 'a' ';' ; B : 'a' ';' ;", "a;", ""), rt::Outcome::accepted);
  // Nor is the search for repairs charged to it.
  EXPECT_EQ(outcome("S : ('a' ';')* ;", "a;a;a;a", ""), rt::Outcome::repaired);
}

TEST(Earley, ChoosesByTheDocumentedRule) {
  auto tree = [](const char* spec, const char* text) {
    return Parsers::build(spec).earley(text).printed();
  };
  EXPECT_EQ(tree("S : 'i' S [ 'e' S ] | 'a' ;", "iiaea"), "(S 'i' (S 'i' (S 'a') 'e' (S 'a')))");
  EXPECT_EQ(tree("S : 'i' S T | 'a' ; T : [ 'e' ] ;", "iiae"),
            "(S 'i' (S 'i' (S 'a') (T 'e')) (T))");
  EXPECT_EQ(tree("E : E '-' E | 'a' ;", "a-a-a"), "(E (E (E 'a') '-' (E 'a')) '-' (E 'a'))");
  EXPECT_EQ(tree("S : B | A ; A : 'a' ; B : 'a' ;", "a"), "(S (A 'a'))");
  EXPECT_EQ(tree("S : S | 'a' ;", "a"), "(S 'a')");
}

TEST(Earley, WarnsAtTheAmbiguousNode) {
  Parsers parsers = Parsers::build("%left '*'; S : (E ';')* ; E : E ('-' | '*') E | 'a' ;");
  Parse parse = parsers.earley("a*a*a; a-a-a-a; a;");
  EXPECT_EQ(parse.outcome, rt::Outcome::accepted);
  EXPECT_FALSE(parse.report.has_errors());
  EXPECT_EQ(parse.messages, "1:8: ambiguous input: this E has more than one tree\n");
  // The two readings meet in the middle of a chain of tail calls.
  EXPECT_EQ(Parsers::build("L : 'a' L | 'a' | 'a' 'a' ;").earley("aaaaaa").messages,
            "1:5: ambiguous input: this L has more than one tree\n");
}

TEST(Earley, ShiftsWhereExpectSaysSo) {
  Parsers parsers = Parsers::build("%expect 1; E : E '-' E | 'a' ;");
  Parse parse = parsers.earley("a-a-a");
  EXPECT_EQ(parse.printed(), "(E (E 'a') '-' (E (E 'a') '-' (E 'a')))");
  EXPECT_EQ(parse.messages, "");
}

} // namespace
} // namespace anoa::test
