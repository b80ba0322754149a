#include "anoa/Driver/Bison.h"
#include "anoa/Driver/Compilation.h"
#include "anoa/Driver/Flex.h"
#include "anoa/Driver/Reading.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

using Names = std::vector<std::string>;

Names codesOf(const Diagnostics& diagnostics) {
  Names codes;
  for (const Message& message : diagnostics.all())
    codes.push_back(message.code.name.str());
  return codes;
}

Names pathsOf(llvm::ArrayRef<OutputFile> files) {
  Names paths;
  for (const OutputFile& file : files)
    paths.push_back(file.path);
  return paths;
}

TEST(Driver, GeneratesFromAString) {
  Compilation made = compile(Sources("sums.anoa", "sum : 'n' % '+' ;"), {});
  ASSERT_TRUE(made.plan);
  EXPECT_EQ(codesOf(made.diagnostics), Names{});
  EXPECT_EQ(pathsOf(generate(made, {.withRuntime = false})), (Names{"sums.h", "sums.cpp"}));
}

TEST(Driver, KeepsWhatItLearnedBeforeAnError) {
  Sources sources("g.anoa", "e : e '+' e | 'n' ;");
  Compilation made = compile(sources, {});
  EXPECT_EQ(codesOf(made.diagnostics), Names{"shift-reduce"});
  EXPECT_EQ(made.conflicts.reports.size(), 1U);
  EXPECT_FALSE(made.plan);
  EXPECT_TRUE(compile(sources, {.parser = ParserKind::Earley}).plan);
}

TEST(Driver, ClassifiesAsTheBareNetDoes) {
  for (const char* spec :
       {"s : 'a' s | 'b' ;", "s : s 'a' | 'b' ;", "s : s s | 'b' ;", "s : s | 'b' ;",
        "%left '+'; s : s '+' s | 'b' ;", "s : 'a' s 'b' | 'a'* 'c' ;", "s : 'a'+ s? 'b' | 'a' ;",
        "s : 'a' x 'a' | 'b' x 'b' | 'a' y 'b' | 'b' y 'a' ; x : 'c' ; y : 'c' ;"}) {
    for (ParserKind parser : {ParserKind::Auto, ParserKind::Lalr, ParserKind::Earley}) {
      SCOPED_TRACE(spec);
      Compilation made =
          compile(Sources("g.anoa", spec), {.purpose = Purpose::Check, .parser = parser});
      SyntaxClass expected = classifySyntax(made.grammar.value(), made.diagnostics).value();
      EXPECT_EQ(made.syntaxClass.value().ell1, expected.ell1);
      EXPECT_EQ(made.syntaxClass.value().elr1, expected.elr1);
    }
  }
}

TEST(Driver, StartsFromARule) {
  SourceGrammar read = readSources(Sources("g.anoa", "list : item* ; item : 'a' ;"));
  EXPECT_EQ(toString(startFrom(read, "itme")), "g.anoa has no rule 'itme'; did you mean 'item'?");
  EXPECT_EQ(toString(startFrom(read, "item")), "");
  EXPECT_EQ(read.grammar.value().entries.front(), RuleId(1));
}

TEST(Driver, LoadsAScannerThroughTheCaller) {
  FileLoader loader = [](llvm::StringRef path) -> llvm::Expected<std::string> {
    if (path != "s.l")
      return llvm::createStringError("it is not open");
    return "%%\r\n^[0-9]+ return NUM;\r\n.|\\n ;\r\n";
  };
  SourceGrammar read = readSources(Sources("p.y", "%token NUM\n%%\ns : NUM ;"));
  EXPECT_EQ(toString(importScanner(read, "t.l", loader)), "cannot read t.l: it is not open");
  ASSERT_EQ(toString(importScanner(read, "s.l", loader)), "");
  EXPECT_EQ(read.grammar.value().dialect, Grammar::Dialect::Anoa);
  ASSERT_EQ(codesOf(read.diagnostics), Names{"not-carried"});
  size_t offset = read.diagnostics.all()[0].span.begin;
  EXPECT_EQ(read.sources.name(offset), "s.l");
  EXPECT_EQ(read.sources.line(offset), 2U);
}

TEST(Driver, StandsInForFlex) {
  Sources sources("a.l", "%option prefix=\"zz\"\n");
  sources.add("b.l", "%%\nx first();\nx second();\n");
  FlexRequest request;
  FlexOutcome made = compileFlex(sources, request);
  EXPECT_EQ(codesOf(made.diagnostics), Names{"token-never-matches"});
  ASSERT_EQ(pathsOf(made.files), Names{"lex.zz.c"});
  EXPECT_TRUE(llvm::StringRef(made.files[0].text).contains("#line 2 \"b.l\""));
  request.options.warn = false;
  EXPECT_EQ(codesOf(compileFlex(sources, request).diagnostics), Names{});
}

TEST(Driver, StandsInForBison) {
  bison::Request request;
  request.directives["%verbose"];
  bison::Outcome made = bison::compile(Sources("p.y", "%%\ne : e e | 'n' ;"), request);
  EXPECT_EQ(codesOf(made.diagnostics), (Names{"conflict-count", "shift-reduce"}));
  EXPECT_EQ(pathsOf(made.files), (Names{"p.output", "p.tab.c"}));

  made = bison::compile(Sources("p.y", "%expect 0\n%%\ne : e e | 'n' ;"), request);
  EXPECT_EQ(pathsOf(made.files), Names{"p.output"});
  made = bison::compile(Sources("p.y", "%require \"9.0\"\n%%\ne : 'n' ;"), request);
  EXPECT_EQ(codesOf(made.diagnostics), Names{"newer-bison-required"});
}

} // namespace
} // namespace anoa
