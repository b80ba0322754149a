#include "anoa/Grammar/Print.h"

#include "anoa/Reader/Reader.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

std::string reprint(const std::string& text, bool usesSource = true, Blocks blocks = Blocks::Keep) {
  Sources file("g.anoa", text);
  Diagnostics diagnostics;
  std::optional<Grammar> grammar = readSpec(file, diagnostics);
  if (!grammar)
    return diagnostics.all().front().message;
  return printGrammar(*grammar, usesSource ? &file : nullptr, blocks);
}

TEST(Print, GivesBackEveryPartOfASpec) {
  const std::string spec = R"(%grammar all;
%start S M;
%expect 2;

%fragment D = /[0-9]/;
%token NUM "a \"number\"" = /{D}+/i { become(X); };
%token OPEN = '<' -> push(tag);
%skip / +/;
%mode tag {
  %token CLOSE = '>' -> pop;
}
%token X;

%left '+' '-';
%precedence NEG;

%header { struct T; }
%source { int f(); }
%param <T&> table;
%inh <int> depth : S;
%syn <std::vector<int>> b : M;
%syn <int> a : S M;
%syn <std::vector<int>> b : S;

S : a=NUM op=('+' | '-') S { $$.a = 1; }
  | '-' S %prec NEG
  | (X M)* X+ X? [X | M] X^2 X^2..5 X^3.. (X % ',')+ (X X) % (';' | 'it\'s'i)
  | OPEN <"\n"> <$OPEN> CLOSE error
  | %empty ;
%machine M {
  initial 0;
  final 1;
  0 -> 1 : X;
  0 -> 1 : %empty;
}
)";
  EXPECT_EQ(reprint(spec), spec);
}

TEST(Print, DropsBlocksAndAttributes) {
  EXPECT_EQ(reprint("%syn <int> v : S; S : ('a' { f(); })* | { g(); } ;", true, Blocks::Drop),
            "%grammar g;\n\nS : 'a'* | %empty ;\n");
}

TEST(Print, WritesPatternsFromTheirRegex) {
  const std::string once = reprint(
      R"(%fragment D = /\d/; %token T = /({D}|ab)+\/[^\]a]x{2,}é/; %skip '#'; S : T;)", false);
  EXPECT_EQ(once, R"(%grammar g;

%token T = /([0-9]|ab)+\/[^\]a]x{2,}\xE9/;
%skip '#';

S : T ;
)");
  EXPECT_EQ(reprint(once, false), once);
}

TEST(Print, QuotesAnyBytes) {
  EXPECT_EQ(quoteLiteral("a'\"\\\n\x01é\xFF\u2028"), R"('a\'"\\\n\x01é\xFF\u{2028}')");
}

} // namespace
} // namespace anoa
