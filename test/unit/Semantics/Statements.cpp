#include "Analyzed.h"

namespace anoa {
namespace {

/// The first statement of a block in which $$.v is already defined.
Statement statementOf(const std::string& code, const std::string& type = "int",
                      const std::string& declarations = "") {
  Analyzed spec(fmt::format("{} %syn <{}> v : S A;  A : 'a' {{ $$.v = {{}}; }};"
                            "S : x=A y=A {{ $$.v = {{}}; }} {{ {} }};",
                            declarations, type, code));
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
  EXPECT_EQ(accessesIn("if (c) return; $$.v = f($$.v);"), "rwm");
  EXPECT_EQ(accessesIn("$$.v = f($x.v, $x.v, $y.v);"), "w r rm");
  EXPECT_EQ(accessesIn("$$.v = f(&$x.v, $y.v[0]);"), "w r r");
  EXPECT_EQ(accessesIn("while (c) $$.v += $x.v;"), "rw r");
}

TEST(Statements, HaveTraits) {
  EXPECT_EQ(statementOf("$$.v = $x.v;").traits, Traits());
  EXPECT_EQ(statementOf("print($x.v);").traits,
            (Traits{.isEffect = true, .isOpaque = true, .computes = true}));
  EXPECT_EQ(statementOf("require($x.v, \"no\");").traits,
            (Traits{.reports = true, .guards = true, .mayStop = true, .computes = true}));
  EXPECT_EQ(statementOf("$$.v = $x.as<int>();").traits,
            (Traits{.mayStop = true, .computes = true}));
}

TEST(Statements, AreTransparentOnlyWhereTheirTokensProveIt) {
  for (const char* code : {"$$.v += std::max($x.v, 0);", "if ($x.v) { int n = 1; $$.v = n; }",
                           "$$.v = Size * twice($x.v);", "$$.v = strict ? Red : 0;"})
    EXPECT_FALSE(statementOf(code, "int",
                             "%pure twice; %param <bool> strict;"
                             "%header { constexpr int Size = 2; enum Colour { Red }; }")
                     .traits.isOpaque)
        << code;
  for (const char* code : {"$$.v = f($x.v);", "$$.v = counter;", "$$.v = MAX($x.v, 1);",
                           "{ static int n; $$.v = n; }", "$$.v = *&$x.v;", "$$.v = std::rand();"})
    EXPECT_TRUE(statementOf(code).traits.isOpaque) << code;
  for (const char* type : {"Node*", "Node", "std::vector<Node>", "std::function<int()>", "int&"})
    EXPECT_TRUE(statementOf("$$.v = $x.v + $y.v;", type).traits.isOpaque) << type;
  EXPECT_FALSE(statementOf("$$.v = $x.v + $y.v;", "Node", "%pure Node;").traits.isOpaque);
}

TEST(Statements, DefineOnlyWhatEveryBranchAssigns) {
  auto isCertain = [](const char* code) { return statementOf(code).accesses.front().isCertain; };
  for (const char* code :
       {"if (c) $$.v = 1; else $$.v = 2;", "if (c) $$.v = 1; else throw 1;",
        "switch (c) { case 1: case 2: $$.v = 1; break; default: $$.v = 2; }",
        "try { $$.v = f(); } catch (...) { $$.v = 0; }", "std::tie($$.v, n) = f();",
        "\n#if A\n$$.v = 1;\n#else\n$$.v = 2;\n#endif\n"})
    EXPECT_TRUE(isCertain(code)) << code;
  for (const char* code :
       {"if (c) $$.v = 1;", "if (c) $$.v = 1; else $$.v += 2;", "while (c) $$.v = 1;",
        "switch (c) { case 1: $$.v = 1; break; case 2: $$.v = 2; }", "c && ($$.v = 1);",
        "do { switch (c) { case 1: continue; } $$.v = 1; } while (0);",
        "switch (c) { case 1: break; default: $$.v = 2; }", "\n#if A\n$$.v = 1;\n#endif\n"})
    EXPECT_FALSE(isCertain(code)) << code;
}

TEST(Statements, FollowNestedSwitchesOnce) {
  std::string code = "$$.v = 1;";
  for (int depth = 0; depth < 60; ++depth)
    code = fmt::format("switch (c) {{ case 1: default: {} }}", code);
  EXPECT_TRUE(statementOf(code).accesses.front().isCertain);
}

TEST(Statements, ShareStateWithTheScannerThroughCalls) {
  auto traitsOf = [](const char* code) {
    return statementOf(code, "int", R"(%param <const bool> strict;
      %source { int line, errors; bool typed; int where() { return line; }
                void fail() { ++errors; } void declare() { typed = true; } }
      %skip '#' { ++line; if (strict && typed) fail(); };)")
        .traits;
  };
  EXPECT_TRUE(traitsOf("$$.v = where();").feedsScanner);
  EXPECT_FALSE(traitsOf("$$.v = where();").steersScanner);
  EXPECT_FALSE(traitsOf("fail();").steersScanner);
  EXPECT_TRUE(traitsOf("declare();").steersScanner);
  EXPECT_FALSE(traitsOf("$$.v = strict;").feedsScanner);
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
                            {"S : (A | 'b' { $$.v = $A.v; });", "symbol-not-visible"},
                            {"S : A A { $$.v = $A.v; };", "ambiguous-symbol"},
                            {"S : A { $$.v = $A.w; };", "unknown-attribute"},
                            {"S : A { check(true); };", "malformed-report"},
                            {"S : A A;", "undefined-attribute"},
                            {"S : A A { $$.v += 1; };", "update-before-definition"},
                            {"S : A { struct T {} t; } 'b' { f(t); };", "local-not-shared"},
                            {"S : A { f(); } | A { g(); };", "paths-disagree"}}) {
    Analyzed spec(fmt::format("%syn <int> v : S A; {} A : 'a' {{ $$.v = 1; }};", rule));
    EXPECT_EQ(spec.message().code.name, code) << rule;
  }
}

TEST(Messages, WarnOfLocalsAndOrder) {
  for (auto [rule, code] :
       {std::pair("S : A { $$.v = $A.v + n; $A.i = ++n; };", "order-not-kept"),
        {"S : A { struct G { ~G() { f(); } } g; $A.i = 1; $$.v = $A.v; };", "local-ends-early"},
        {"S : { int n = 1; $A.i = n; } A { $$.v = n; };", "local-may-hide"}}) {
    Analyzed spec(
        fmt::format("%header {{\n#include \"n.h\"\n}} %syn <int> v : S A; %inh <int> i : A;"
                    "{} A : 'a' {{ $$.v = $$.i; }};",
                    rule));
    EXPECT_EQ(spec.message().code.name, code) << rule;
    EXPECT_TRUE(spec.equations);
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
