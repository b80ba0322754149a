#include "Analyzed.h"

namespace anoa {
namespace {

/// The first statement of a block in which $$.v is already defined.
Statement statementOf(const std::string& code) {
  Analyzed spec("%syn <T> v : S A;  A : 'a' { $$.v = {}; };"
                "S : x=A y=A { $$.v = {}; } { " +
                code + " };");
  return spec.equations.value().statements.at(2);
}

/// A word for each access: r reads, w writes, c is conditional, m may move.
std::string accessesIn(const std::string& code) {
  std::vector<std::string> words;
  for (const Access& access : statementOf(code).accesses)
    words.push_back(std::string(access.reads, 'r') + std::string(access.writes, 'w') +
                    std::string(access.isConditional, 'c') + std::string(access.isMovable, 'm'));
  return fmt::to_string(fmt::join(words, " "));
}

TEST(Statements, TellReadsFromWritesAndUpdates) {
  EXPECT_EQ(accessesIn("$$.v = f($x.v);"), "w rm");
  EXPECT_EQ(accessesIn("$$.v += $x.v;"), "rw rm");
  EXPECT_EQ(accessesIn("$$.v.add($x.v);"), "rw rm");
  EXPECT_EQ(accessesIn("if (c) $$.v = 1;"), "wc");
  EXPECT_EQ(accessesIn("$x.v = 1;"), "rw");
}

TEST(Statements, MoveOnlyAReadThatIsEvaluatedOnce) {
  EXPECT_EQ(accessesIn("$$.v = f($$.v);"), "rwm");
  EXPECT_EQ(accessesIn("$$.v = f($x.v, $x.v, $y.v);"), "w r rm");
  EXPECT_EQ(accessesIn("$$.v = f(&$x.v, $y.v[0]);"), "w r r");
  EXPECT_EQ(accessesIn("while (c) $$.v += $x.v;"), "rw r");
}

TEST(Statements, HaveTraits) {
  EXPECT_EQ(statementOf("$$.v = $x.v + 1;").traits, Traits());
  EXPECT_EQ(statementOf("print($x.v);").traits, (Traits{.isEffect = true, .usesState = true}));
  EXPECT_EQ(statementOf("require($x.v, \"no\");").traits,
            (Traits{.reports = true, .guards = true, .mayStop = true}));
  EXPECT_EQ(statementOf("$$.v = $x.as<int>();").traits, (Traits{.mayStop = true}));
}

TEST(Statements, AreCopiesOnlyWithNothingElseInThem) {
  EXPECT_TRUE(statementOf("$$.v = $x.v;").isCopy);
  EXPECT_FALSE(statementOf("$$.v = -$x.v;").isCopy);
  EXPECT_FALSE(statementOf("$$.v = $x.text;").isCopy);
}

TEST(Statements, HaveOneShapeWhateverTheirNamesAndLayout) {
  EXPECT_EQ(statementOf("$$.v=f($x.v);").shape, statementOf("$$.v = f( /**/ $y.v );").shape);
  EXPECT_NE(statementOf("$$.v = f($x.v);").shape, statementOf("$$.v = g($x.v);").shape);
}

TEST(Statements, AreQuotedOnOneLine) {
  Statement statement = statementOf("check($x.as<int>(), // why\n @y, $$.v);");
  EXPECT_EQ(statement.text(), "check($x.as<int>(), @y, $$.v);");
  EXPECT_EQ(statement.text({"a", "b", "c"}), "check(a.as<int>(), @b, c);");
}

TEST(Statements, HaveAtMostAsManyAccessesAsAMaskHasBits) {
  auto withReads = [](size_t count) {
    std::string symbols;
    std::string sum;
    for (size_t i = 0; i < count; ++i) {
      symbols += fmt::format("a{}='a' ", i);
      sum += fmt::format(" + $a{}.text.size()", i);
    }
    return Analyzed("%syn <int> v : S; S : " + symbols + "{ $$.v = 0" + sum + "; };");
  };
  EXPECT_TRUE(withReads(MostAccesses - 1).equations);
  EXPECT_EQ(withReads(MostAccesses).message().code.name, "attribute-limit");
}

TEST(Messages, HaveCodes) {
  for (auto [rule, code] : {std::pair("S : A { $$.v = $1; };", "malformed-reference"),
                            {"S : A { $$.v = $B.v; };", "unknown-symbol"},
                            {"S : A? { $$.v = $A.v; };", "symbol-not-visible"},
                            {"S : A A { $$.v = $A.v; };", "ambiguous-symbol"},
                            {"S : A { $$.v = $A.w; };", "unknown-attribute"},
                            {"S : A { check(true); };", "malformed-report"},
                            {"S : A A;", "undefined-attribute"},
                            {"S : A A { $$.v += 1; };", "update-before-definition"},
                            {"S : A { f(); } | A { g(); };", "paths-disagree"}}) {
    Analyzed spec(fmt::format("%syn <int> v : S A; {} A : 'a' {{ $$.v = 1; }};", rule));
    EXPECT_EQ(spec.message().code.name, code) << rule;
  }
}

TEST(Messages, FixMisspeltNames) {
  for (const char* body :
       {"{ $$.value = $trem.value; }", "{ $$.value = $term.vlaue; }", "<$trem>"}) {
    Analyzed spec(fmt::format(
        "%syn <int> value : S term; S : term {}; term : 'a' {{ $$.value = 1; }};", body));
    const SourceEdit& edit = spec.message().fixes.at(0).edits.at(0);
    std::string fixed = spec.text;
    fixed.replace(edit.span.begin, edit.span.end - edit.span.begin, edit.text);
    EXPECT_TRUE(Analyzed(fixed).equations) << fixed;
  }
}

} // namespace
} // namespace anoa
