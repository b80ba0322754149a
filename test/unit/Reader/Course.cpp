// Pages in many styles, each with the rules that it means or the error that it gets.
#include "anoa/Grammar/Print.h"
#include "anoa/Reader/Reader.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

/// The rules with every terminal in quotes and `; ` between them, or the code of the first error.
std::string meaningOf(llvm::StringRef page, CourseReading reading = CourseReading::Infer) {
  Diagnostics diagnostics;
  std::optional<Grammar> grammar = readCourseGrammar(Sources("page", page), reading, diagnostics);
  for (const Message& message : diagnostics.all())
    if (message.severity == Severity::error)
      return message.code.name.str();
  std::string text;
  for (char c : llvm::StringRef(printCourseRules(*grammar, Quotes::All)).drop_back().str())
    text += c == '\n' ? "; " : std::string(1, c);
  return text;
}

constexpr const char* Asks = "ambiguous-notation";

TEST(CourseReader, Typography) {
  for (const char* page :
       {"S → aSb | ε", "S->aSb|ϵ", "S ::= a S b | λ", "𝑆 ⟶ 𝑎𝑆𝑏 ∣ 𝜀", "S\u00A0−→\u2009a S b │ ∈",
        "S : a S b | epsilon ;", "S = \"a\" S \"b\" | \"\" .", "S ⇒ aSb | Λ", "S → aSb |",
        "S \\to aSb \\mid \\varepsilon", "S \uF0AE aSb | \uF065", "S → ‘a’ S ‘b’ | ε.",
        "Ｓ → ａＳｂ ｜ ε", "S → a S b  // nested\n# and then\n  | /* nothing */"})
    EXPECT_EQ(meaningOf(page), "S → 'a' S 'b' | ε") << page;
  EXPECT_EQ(meaningOf("E → T E ′\nE ′ → − T E′ | ε\nT → a₁ T₂\nT2 → b"),
            "E → T E'; E' → '-' T E' | ε; T → 'a1' T2; T2 → 'b'");
  EXPECT_EQ(meaningOf("S → \\alpha"), "foreign-notation");
  EXPECT_EQ(meaningOf("S → a \x01"), "unexpected-character");
  EXPECT_EQ(meaningOf("S → \xE9"), "bad-encoding");
}

TEST(CourseReader, Layout) {
  for (const char* page : {"1. S → aA\n2. S → b\n3. A → cS",
                           "(1) S → aA\n(2)   | b\n(3) A → cS",
                           "0 S → a A\n1 S → b\n2 A → c S",
                           "S → aA (1) | b (2)\nA → cS (3)",
                           "S → aA     1\nS → b      2\nA → cS     3",
                           "S → aA |\n    b\nA → cS",
                           "S → aA\n  → b\nA → cS",
                           "S → aA | b, A → cS.",
                           "S → aA | b; A → cS",
                           "S → aA | b    A → cS",
                           "S → aA | b A → cS",
                           "{ S → aA | b\n  A → cS }",
                           "⎧ S → aA\nG ⎨ S → b\n⎩ A → cS",
                           "G = {\n S → aA | b,\n A → cS\n}",
                           "G = ({S, A}, {a, b, c}, P, S), P = {S → aA | b, A → cS}",
                           "Consider this grammar:\nS → aA | b\n\nA → cS",
                           "• S → aA | b\n• A → cS",
                           "S:\n  a A\n  b\nA:\n  c S",
                           "S\n→ a\n   A | b\nA → cS",
                           "r1: S → aA | b\nr2: A → cS",
                           "S → aA | b   (4.1)\nA → cS"})
    EXPECT_EQ(meaningOf(page), "S → 'a' A | 'b'; A → 'c' S") << page;
  EXPECT_EQ(meaningOf("L → L S ; | S ;\nS → a ;"), "L → L S ';' | S ';'; S → 'a' ';'");
  EXPECT_EQ(meaningOf("S → a (1) | b"), "S → 'a' '(' '1' ')' | 'b'");
  EXPECT_EQ(meaningOf("T → T -> T | a"), "T → T '->' T | 'a'");
  EXPECT_EQ(meaningOf("T → T → T | a"), Asks);
  EXPECT_EQ(meaningOf("S →\n | a\n | b"), Asks);
  EXPECT_EQ(meaningOf("S → a // b"), Asks);
  EXPECT_EQ(meaningOf("S → a\nIs it ambiguous?"), "syntax-error");
  EXPECT_EQ(meaningOf("S → a B\na B → a b"), "syntax-error");
  EXPECT_EQ(meaningOf("S → aB\naB → ab\nB → b"), Asks);
}

TEST(CourseReader, Symbols) {
  EXPECT_EQ(meaningOf("E → TE'\nE' → +TE' | ε\nT → (E) | id"),
            "E → T E'; E' → '+' T E' | ε; T → '(' E ')' | 'id'");
  EXPECT_EQ(meaningOf("S → 0S1 | 01"), "S → '0' S '1' | '0' '1'");
  EXPECT_EQ(meaningOf("S → a S b | ab"), "S → 'a' S 'b' | 'a' 'b'");
  EXPECT_EQ(meaningOf("S → ab | ba"), "S → 'a' 'b' | 'b' 'a'");
  EXPECT_EQ(meaningOf("S → AB | a\nA → Abc | b"), "S → A 'B' | 'a'; A → A 'b' 'c' | 'b'");
  EXPECT_EQ(meaningOf("S → IF E THEN S ELSE S | ID := E\nE → NUM"),
            "S → 'IF' E 'THEN' S 'ELSE' S | 'ID' ':=' E; E → 'NUM'");
  EXPECT_EQ(meaningOf("S → word and word | S or S"), "S → 'word' 'and' 'word' | S 'or' S");
  EXPECT_EQ(meaningOf("t ::= true | if t then t | λ x . t"),
            "t → 'true' | 'if' t 'then' t | 'λ' 'x' '.' t");
  EXPECT_EQ(meaningOf("⟨EXPR⟩ → ⟨EXPR⟩×<a term> | <id>\n<a term> → a"),
            "<EXPR> → <EXPR> '×' <a term> | 'id'; <a term> → 'a'");
  EXPECT_EQ(meaningOf("S → <S> | ε"), "S → '<' S '>' | ε");
  EXPECT_EQ(meaningOf("stmt-list → stmt-list ; if-stmt | x\nif-stmt → y"),
            "stmt-list → stmt-list ';' if-stmt | 'x'; if-stmt → 'y'");
  EXPECT_EQ(meaningOf("Σ → αΣβ | X_a\nX_a → #"), "Σ → 'α' Σ 'β' | X_a; X_a → '#'");
  EXPECT_EQ(meaningOf("D → 0 | 1 | ... | 4"), "D → '0' | '1' | '2' | '3' | '4'");
  EXPECT_EQ(meaningOf("S → S0 | S1 | 0"), "S → S '0' | S '1' | '0'");
  EXPECT_EQ(meaningOf("E → E1 + a | a"), Asks);
  EXPECT_EQ(meaningOf("S → a S | bc"), Asks);
  EXPECT_EQ(meaningOf("S → aSb | foo"), Asks);
  EXPECT_EQ(meaningOf("S → a | b | …"), Asks);
}

TEST(CourseReader, Operators) {
  EXPECT_EQ(meaningOf("E → E+E | E*E | (E) | a"), "E → E '+' E | E '*' E | '(' E ')' | 'a'");
  EXPECT_EQ(meaningOf("S → S S + | S S * | a"), "S → S S '+' | S S '*' | 'a'");
  EXPECT_EQ(meaningOf("R → R* | (R) | a"), "R → R '*' | '(' R ')' | 'a'");
  EXPECT_EQ(meaningOf("S → [S]S | {S} | ε"), "S → '[' S ']' S | '{' S '}' | ε");
  EXPECT_EQ(meaningOf("S → ( a S b ) ∗ [ c ] | d⁺ e² | (a ∪ b)^*", CourseReading::Ebnf),
            "S → ('a' S 'b')* ['c'] | 'd'⁺ 'e'² | ('a' | 'b')*");
  EXPECT_EQ(meaningOf("E → T (+ T)*\nT → '(' E ')' | a"), "E → T ('+' T)*; T → '(' E ')' | 'a'");
  EXPECT_EQ(meaningOf("S → { a* }"), "S → '{' 'a'* '}'");
  EXPECT_EQ(meaningOf("list = item { \",\" item } ."), "list → 'item' (',' 'item')*");
  EXPECT_EQ(meaningOf("S → a <\"x\"> S | ε"), "S → 'a' <\"x\"> S | ε");
  for (const char* page :
       {"S → a [ b ]", "S → SS+ | a", "S → a*b", "E → T (+ T)*\nT → ( E ) | a", "S → a {b} S | ε",
        "S → if ( c ) S [ else S ] | a", "E → T { + T }\nT → ( E ) | a", "S → a/x S | ε",
        "S → aSb / ε", "S → *+ | a", "S → a^n b^n", "S → aS | ∅", "E → E + a { print('+') } | a"})
    EXPECT_EQ(meaningOf(page), Asks) << page;
  EXPECT_EQ(meaningOf("S → a [ b ]", CourseReading::Bnf), "S → 'a' '[' 'b' ']'");
  EXPECT_EQ(meaningOf("S → a [ b ] { c }", CourseReading::Ebnf), "S → 'a' ['b'] 'c'*");
  EXPECT_EQ(meaningOf("S → ( a", CourseReading::Ebnf), "unclosed");
  EXPECT_EQ(meaningOf("S → [a-z]", CourseReading::Ebnf), "foreign-notation");
  EXPECT_EQ(meaningOf("S → aⁿ"), "bad-repetition");
  EXPECT_EQ(meaningOf("S → " + std::string(1000, '(') + "a", CourseReading::Ebnf), "nesting-limit");
}

TEST(CourseReader, Braces) {
  EXPECT_EQ(meaningOf("S → {a}* b {c}+"), "S → 'a'* 'b' 'c'⁺");
  EXPECT_EQ(meaningOf("S → a {a | b}* | { S* }"), "S → 'a' ('a' | 'b')* | '{' S* '}'");
  EXPECT_EQ(meaningOf("<l> ::= x {, x}* {y}²"), "<l> → 'x' (',' 'x')* 'y'²");
  EXPECT_EQ(meaningOf("S → {a}*", CourseReading::Bnf), "S → '{' 'a' '}' '*'");
  for (const char* page : {"S → {a, b}* c", "S → {a | b} c*", "S → A {, A} c*\nA → a"})
    EXPECT_EQ(meaningOf(page), Asks) << page;
}

TEST(CourseReader, SignsThatMayBeTerminals) {
  for (const char* page :
       {"F → P* | P\nP → a", "S → (a)*", "R → (R)* | a", "S → S S+\nS → S S*\nS → a",
        "S → id ( [ A ] )\nA → a", "S → [ - ] a | ( S )", "S → return [ E ] | ( S )\nE → a",
        "S → [ sign ] a | ( S )"})
    EXPECT_EQ(meaningOf(page), Asks) << page;
  EXPECT_EQ(meaningOf("S → a*"), "S → 'a'*");
  EXPECT_EQ(meaningOf("S → (A)*\nA → a"), "S → A*; A → 'a'");
  EXPECT_EQ(meaningOf("S → a* | a | (b | c) d"), "S → 'a'* | 'a' | ('b' | 'c') 'd'");
  EXPECT_EQ(meaningOf("E → id [ E ] | ( E )"), "E → 'id' '[' E ']' | '(' E ')'");
}

TEST(CourseReader, Concatenation) {
  EXPECT_EQ(meaningOf(R"x(pair = "(", id, ",", id, ")" ; (* two *))x"),
            "pair → '(' 'id' ',' 'id' ')'");
  EXPECT_EQ(meaningOf(R"(number = ["-"], digit, { digit } ;)"), "number → ['-'] 'digit' 'digit'*");
  EXPECT_EQ(meaningOf("L → L , a | a"), "L → L ',' 'a' | 'a'");
  EXPECT_EQ(meaningOf("E → E + E | E · E | a"), "E → E '+' E | E '·' E | 'a'");
  for (const char* page : {"S → a · S · b | ε", "S → a.S.b | ε", "list = item, { item } ;",
                           "L → L , 'a' | 'a'", "S = 'a', S 'b' | 'c' ;"})
    EXPECT_EQ(meaningOf(page), Asks) << page;
}

TEST(CourseReader, Translations) {
  for (const char* page : {"E → E + a    E → E a +\nE → a    E → a", "S → a S, S a | ε, ε",
                           "S → a <x> S | ε", "S → a S <+> | ε", "S → a { print(\"x\") }"})
    EXPECT_EQ(meaningOf(page), Asks) << page;
  EXPECT_EQ(meaningOf("S → aS    S → b"), "S → 'a' S | 'b'");
  EXPECT_EQ(meaningOf("S → < x > | <id>"), "S → '<' 'x' '>' | 'id'");
}

TEST(CourseReader, NothingIsDroppedOrMergedUnasked) {
  for (const char* page : {"T →\n  # a\n  b", "S → a |\n# b", "S → AB | BA\nAB → b\nA → a\nB → c",
                           "E → T\nT → f (1) | g (2)", "B → 0 | … | 9 a", "S → aSb||c"})
    EXPECT_EQ(meaningOf(page), Asks) << page;
  EXPECT_EQ(meaningOf("S → aS | a₁S | a 1"), "S → 'a' S | 'a₁' S | 'a' '1'");
  EXPECT_EQ(meaningOf("S → − S | '−'"), "S → '-' S | '-'");
}

TEST(CourseReader, WhatIsPrintedReadsBack) {
  EXPECT_EQ(meaningOf("S → [S] 'a'"), Asks);
  for (const char* page : {"S → [S] a", "S → S* | a", "S → [A]\nA → ε", "S → a [b] '('"}) {
    Diagnostics diagnostics;
    std::optional<Grammar> grammar =
        readCourseGrammar(Sources("page", page), CourseReading::Ebnf, diagnostics);
    ASSERT_TRUE(grammar) << page;
    EXPECT_EQ(meaningOf(printCourseGrammar(*grammar)), meaningOf(page, CourseReading::Ebnf));
  }
}

} // namespace
} // namespace anoa
