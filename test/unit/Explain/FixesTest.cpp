#include "Explained.h"

#include <gtest/gtest.h>

namespace anoa::test {
namespace {

/// The text after the fix of the first report, which must leave no conflict.
std::string afterFix(const std::string& text, ParserKind kind = ParserKind::Auto) {
  Explained before(text, kind);
  std::string fixed = before.fixed(before.reports.at(0)).value_or("(no fix)");
  Explained after(fixed, kind);
  EXPECT_TRUE(after.syntax && after.reports.empty() && !after.diagnostics.hasErrors()) << fixed;
  return fixed;
}

bool hasRemedyButNoFix(const std::string& text) {
  Explained found(text);
  return found.showsRemedy(found.reports.at(0)) &&
         llvm::all_of(found.messageOf(found.reports.at(0)).fixes,
                      [](const Fix& fix) { return fix.title.starts_with("%lookahead"); });
}

TEST(Fixes, PutPrecBetweenTheLabelsAndTheAction) {
  EXPECT_EQ(afterFix(R"(%token IF ELSE
%%
s : IF s[body] /* short */ { $$ = $body; } // why
  | IF s ELSE s
  | 'x'
)"),
            R"(%token IF ELSE
%precedence NO_ELSE
%precedence ELSE
%%
s : IF s[body] %prec NO_ELSE /* short */ { $$ = $body; } // why
  | IF s ELSE s
  | 'x'
)");
}

TEST(Fixes, DeclareAboveTheCommentOfTheFirstRule) {
  EXPECT_EQ(afterFix("%skip ' ';\n// Statements.\ns : 'if' s ['else' s] | 'x' ;"),
            "%skip ' ';\n%precedence NO_ELSE;\n%precedence 'else';\n// Statements.\n"
            "s : 'if' s ['else' s] %prec NO_ELSE | 'x' ;");
}

TEST(Fixes, RankOperatorsAmongTheLevelsOfASpec) {
  EXPECT_EQ(afterFix(R"(%syn <int> v : e;
%left '+'; // sums
e : a=e '+' b=e { $$.v = $a.v + $b.v; } | e '-' e { $$.v = 1; } | e '*' e { $$.v = 2; }
  | e '<' e { $$.v = 3; } | '-' e { $$.v = -$e.v; } | 'x' { $$.v = 4; } ;)"),
            R"(%syn <int> v : e;
%left '<';
%left '+' '-'; // sums
%left '*';
%precedence UNARY;
e : a=e '+' b=e { $$.v = $a.v + $b.v; } | e '-' e { $$.v = 1; } | e '*' e { $$.v = 2; }
  | e '<' e { $$.v = 3; } | '-' e %prec UNARY { $$.v = -$e.v; } | 'x' { $$.v = 4; } ;)");
}

TEST(Fixes, BindAPrefixOperatorTightest) {
  EXPECT_EQ(afterFix("e : e '+' e | e '*' e | '-' e | '++' e | 'n' ;"),
            "%left '+';\n%left '*';\n%precedence UNARY;\n"
            "e : e '+' e | e '*' e | '-' e %prec UNARY | '++' e %prec UNARY | 'n' ;");
  EXPECT_EQ(afterFix("e : e '-' e | e '*' e | '-' e | 'n' ;"),
            "%left '-';\n%left '*';\n%precedence UNARY;\n"
            "e : e '-' e | e '*' e | '-' e %prec UNARY | 'n' ;");
  EXPECT_EQ(afterFix("%left '-'\n%%\ne : e '-' e | e '*' e | '-' e | 'n' ;"),
            "%left '-'\n%left '*'\n%precedence UNARY\n%%\n"
            "e : e '-' e | e '*' e | '-' e %prec UNARY | 'n' ;");
  EXPECT_EQ(afterFix("e : e '+' e | 'not' e | 'n' ;"),
            "%precedence 'not';\n%left '+';\ne : e '+' e | 'not' e | 'n' ;");
}

TEST(Fixes, KeepTheExpectationTrue) {
  auto head = [](const std::string& text) {
    Explained before(text);
    std::string fixed = before.fixed(before.reports.at(0)).value_or("(no fix)");
    Explained after(fixed);
    EXPECT_TRUE(after.syntax && after.syntax->conflictsAreExpected) << fixed;
    return fixed.substr(0, fixed.find("%precedence"));
  };
  std::string dangling = "s : 'i' s | 'i' s 'e' s | 'g' ;";
  std::string twice = "s : 'i' s | 'i' s 'e' s | '(' t ')' ; t : 'w' t | 'w' t 'x' | 'y' ;";
  EXPECT_EQ(head("%expect 1; " + dangling), "");
  EXPECT_EQ(head("// Else.\n%expect 1;\n%skip ' ';\n" + dangling), "// Else.\n%skip ' ';\n");
  EXPECT_EQ(head("%expect /* 9 */ 2;\n" + twice), "%expect /* 9 */ 1;\n");
  EXPECT_EQ(head("%expect 1;\n" + twice), "%expect 1;\n");
  EXPECT_EQ(head("/* %expect 1 */ %expect 1\n%%\n" + dangling), "/* %expect 1 */ %expect 0\n");
  EXPECT_EQ(afterFix("%glr-parser %expect 0 %expect-rr 1\n%%\ns : 'a' | 'a' ;"),
            "%glr-parser %expect 0 %expect-rr 0\n%%\ns : 'a' ;");
  EXPECT_TRUE(hasRemedyButNoFix("%expect 1\n%%\ne : e '+' e %expect 1 | 'n' ;"));
}

TEST(Fixes, MoveNoActionPastAnother) {
  std::string start = "%%\ns : 'i' { push(); } t | 'i' t 'e' ; ";
  for (const char* rest : {"t : 'x' { use(); } ;", "t : u ; u : 'x' { use(); } 'y' ;"}) {
    EXPECT_TRUE(hasRemedyButNoFix(start + rest));
    Explained found(start + rest);
    EXPECT_TRUE(llvm::StringRef(found.messageOf(found.reports.at(0)).notes.back().message)
                    .contains("the actions within t then run first"));
  }
  EXPECT_EQ(afterFix(start + "t : 'x' ;"), "%%\ns : 'i' t { push(); } | 'i' t 'e' ; t : 'x' ;");
}

TEST(Fixes, GiveNoTokenTheTypeOrNumberOfAnother) {
  EXPECT_EQ(afterFix("%left <op> PLUS 300\n%%\ne : e PLUS e | e '-' e | e \"**\" e | 'x' ;"),
            "%left '-' <op> PLUS 300\n%right \"**\"\n%%\n"
            "e : e PLUS e | e '-' e | e \"**\" e | 'x' ;");
  EXPECT_EQ(afterFix("%precedence /* 100% */ '+'\n%%\ne : e '+' e | 'x' ;"),
            "%left /* 100% */ '+'\n%%\ne : e '+' e | 'x' ;");
}

TEST(Fixes, CopyAnAlternativeWithItsAction) {
  EXPECT_EQ(afterFix(R"(%left '+'
%left '*'
%%
e : 'x'
  | e op e { $$ = f($1, $3); }
  ;
op : '+' | '*' ;)"),
            R"(%left '+'
%left '*'
%%
e : 'x'
  | e '+' e { $$ = f($1, $3); }
  | e '*' e { $$ = f($1, $3); }
  ;
op : '+' | '*' ;)");
}

TEST(Fixes, RenumberReferencesButNotStringsOrComments) {
  EXPECT_EQ(afterFix(R"(%%
s : opt 'a' 'b' { f($<t>2, @3, "$2"); /* $2 */ }
  | 'a' 'c' ;
opt : 'o'
    | %empty
    ;)"),
            R"(%%
s : 'o' 'a' 'b' { f($<t>2, @3, "$2"); /* $2 */ }
  | 'a' 'b' { f($<t>1, @2, "$2"); /* $2 */ }
  | 'a' 'c' ;
opt : 'o'
    | %empty
    ;)");
}

TEST(Fixes, DropAnAlternativeButNotItsComment) {
  EXPECT_EQ(afterFix("%%\ns : 'a'\n  | 'b' { f(); }\n  | 'a'\n  ;"),
            "%%\ns : 'a'\n  | 'b' { f(); }\n  ;");
  EXPECT_EQ(afterFix("%%\ns : 'a' | /* again */ 'a' ;"), "%%\ns : 'a'  /* again */  ;");
  EXPECT_EQ(afterFix("%%\ns : 'a' ;\ns : 'a' ;\n"), "%%\ns : 'a' ;\n");
}

TEST(Fixes, MoveAMidRuleAction) {
  EXPECT_EQ(afterFix("%%\ns : 'i' <t>{ $$ = 1; }[m] '=' 'n' { f($2, @3, $m); } | 'i' '=' 'i' ;"),
            "%%\ns : 'i' '=' <t>{ $$ = 1; }[m] 'n' { f($3, @2, $m); } | 'i' '=' 'i' ;");
  EXPECT_EQ(afterFix("%%\ns : 'i' { f($1); } '=' { g($3); } | 'i' '=' 'i' ;"),
            "%%\ns : 'i' '=' { { f($1); } g($2); } | 'i' '=' 'i' ;");
}

TEST(Fixes, ShareAMidRuleAction) {
  EXPECT_EQ(afterFix("%%\ns : 'i' { f(); } s 'a' | 'i' { f(); } s 'b' | 'x' ;\n%%\nint x;"),
            "%%\ns : 'i' marker s 'a' | 'i' marker s 'b' | 'x' ;\n\n"
            "marker : %empty { f(); } ;\n%%\nint x;");
}

TEST(Fixes, TurnAListRound) {
  EXPECT_EQ(afterFix("%%\nc : '(' l ')' | '(' l ',' '.' ')' ;\nl : 'i' | 'i' ',' l ;"),
            "%%\nc : '(' l ')' | '(' l ',' '.' ')' ;\nl : 'i' | l ',' 'i' ;");
}

TEST(Fixes, WriteOutARuleOfASpec) {
  EXPECT_EQ(afterFix("c : n='f' l [',' '.'] { use($n.text); } ; l : 'i' % ',' ;"),
            "c : n='f' 'i' % ',' [',' '.'] { use($n.text); } ; l : 'i' % ',' ;");
  EXPECT_EQ(afterFix("s : (a | b)+ ; a : 'c' 'x' | 'y' ; b : 'c' 'z' ;", ParserKind::Ell),
            "s : (('c' 'x' | 'y') | ('c' 'z'))+ ; a : 'c' 'x' | 'y' ; b : 'c' 'z' ;");
}

TEST(Fixes, AreLeftOutWhereAnActionWouldSuffer) {
  // Something relies on the rule that would be written out.
  std::string levels = "%left '+'\n%left '*'\n%%\n";
  EXPECT_TRUE(hasRemedyButNoFix(levels + "e : e op e { f($2); } | 'x' ; op : '+' | '*' ;"));
  EXPECT_TRUE(hasRemedyButNoFix(levels + "e : e op e { f($op); } | 'x' ; op : '+' | '*' ;"));
  EXPECT_TRUE(hasRemedyButNoFix(levels + "e : e op e | 'x' ; op : '+' { f(); } | '*' ;"));
  EXPECT_TRUE(hasRemedyButNoFix(levels + "e : e op[o] e | 'x' ; op : '+' | '*' ;"));
  EXPECT_TRUE(hasRemedyButNoFix(levels + "e : e op e | 'x' { f($0); } ; op : '+' | '*' ;"));
  EXPECT_TRUE(hasRemedyButNoFix("%%\nt : s { f($1); } ; s : o 'a' 'b' | 'a' 'c' ; o : 'o' | ;"));
  // The actions would run in the other order, or not at all.
  EXPECT_TRUE(hasRemedyButNoFix("%%\nc : l | l ',' '.' ; l : 'i' | 'i' ',' l { f(); } ;"));
  EXPECT_TRUE(hasRemedyButNoFix("%%\ns : 'a' | 'a' { f(); } ;"));
  // In a rule of its own, the action could not see $1.
  EXPECT_TRUE(hasRemedyButNoFix("%%\ns : 'i' { f($1); } s 'a' | 'i' { f($1); } s 'b' | 'x' ;"));
  EXPECT_TRUE(hasRemedyButNoFix("c : 'f' l [',' '.'] { use($l.text); } ; l : 'i' % ',' ;"));
}

} // namespace
} // namespace anoa::test
