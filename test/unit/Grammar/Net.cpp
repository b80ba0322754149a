#include "anoa/Grammar/Net.h"

#include "anoa/Reader/Reader.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace anoa {
namespace {

Grammar grammarOf(const std::string& text, const std::string& name = "g.anoa") {
  Diagnostics diagnostics;
  return readGrammar(Sources(name, text), diagnostics).value();
}

/// The first rule's machine. A final state has a `!`, and its precedence if it has one.
std::string machineOf(const Grammar& grammar, NetKind kind = NetKind::Bare) {
  Diagnostics diagnostics;
  std::optional<Net> net = buildNet(grammar, kind, diagnostics);
  if (!net)
    return diagnostics.all().front().message;
  std::vector<std::string> states;
  for (StateId id : net->machines[RuleId(0)].states) {
    const NetState& state = net->states[id];
    std::string& text = states.emplace_back(std::to_string(state.number));
    for (const Exit& exit : state.exits)
      text += exit.precedence ? fmt::format("!{}", exit.precedence.level) : "!";
    for (const Arc& arc : state.arcs)
      text += fmt::format(" {}{}", grammar.nameOf(arc.symbol), net->states[arc.target].number);
  }
  return fmt::format("{}", fmt::join(states, "; "));
}

std::string machineOf(const std::string& text, NetKind kind = NetKind::Bare) {
  return machineOf(grammarOf(text), kind);
}

TEST(Net, IsMinimalButForItsInitialState) {
  EXPECT_EQ(machineOf("S : ('a' S 'b')* ;"), "0! 'a'1; 1 S2; 2 'b'3; 3! 'a'1");
  EXPECT_EQ(machineOf("S : 'a' 'c' | 'b' 'c' ;"), "0 'a'1 'b'1; 1 'c'2; 2!");
  EXPECT_EQ(machineOf("S : 'a' % ',' ;"), "0 'a'1; 1! ','2; 2 'a'1");
}

TEST(Net, KeepsADrawnMachineAsDrawn) {
  EXPECT_EQ(machineOf("%machine S { initial 7; final 2 4; 7 -> 4 : 'a'; 7 -> 2 : 'b'; }"),
            "7 'a'4 'b'2; 2!; 4!");
  EXPECT_EQ(machineOf("%machine S { initial 0; final 0; 0 -> 5 : 'a'; 5 -> 0 : 'b'; }"),
            "0! 'a'5; 5 'b'6; 6! 'a'5");
  EXPECT_EQ(machineOf("%machine S { initial 0; final 1; 0 -> 1 : 'a'; 0 -> 2 : 'b'; }"),
            "0 'a'1; 1!");
}

TEST(Net, DeterminizesADrawnMachine) {
  EXPECT_EQ(machineOf("%machine S { initial 5; final 7; 5 -> 6 : 'a' | ε; 6 -> 7 : 'a'; }"),
            "0 'a'1; 1! 'a'2; 2!");
}

TEST(Net, RefinesByThePrecedenceOfAPath) {
  auto refined = [](const std::string& rule) {
    return machineOf("%left '+'; %left '*'; %left HIGH;" + rule, NetKind::Refined);
  };
  EXPECT_EQ(refined("E : 'n' | ('+' | '*') E ;"), "0 'n'1 '+'2 '*'3; 1!; 2 E4; 3 E5; 4!1; 5!2");
  EXPECT_EQ(refined("E : '+' 'n' ;"), "0 '+'1; 1 'n'2; 2!");
  EXPECT_EQ(refined("E : %prec HIGH '+' ;"), "0 '+'1; 1!3");
  EXPECT_EQ(refined("%machine E { initial 0; final 1; 0 -> 1 : '+' | '*'; }"),
            "0 '+'1 '*'2; 1!1; 2!2");
  EXPECT_EQ(refined("E : 'n' '+' | 'n'+ '+' %prec HIGH ;"),
            "two paths through rule 'E' match `'n' '+'` but differ in precedence");
}

TEST(Net, MakesATrieOfBisonProductions) {
  Grammar grammar = grammarOf("%%\ns : 'a' 'c' | 'b' 'c' | 'a' | 'a' ;", "grammar.txt");
  EXPECT_EQ(machineOf(grammar, NetKind::Refined), "0 'a'1 'b'3; 1!! 'c'2; 2!; 3 'c'4; 4!");
  EXPECT_EQ(machineOf(grammar), "0 'a'1 'b'2; 1! 'c'3; 2 'c'3; 3!");
}

TEST(Net, RecordsWhereEachArcComesFrom) {
  Grammar grammar = grammarOf("S : 'a' 'b' | 'a'^2 ;");
  Diagnostics diagnostics;
  Net net = buildNet(grammar, NetKind::Bare, diagnostics).value();
  std::vector<size_t> offsets;
  for (ExprId origin : net.states[net.machines[RuleId(0)].initial].arcs.at(0).origins)
    offsets.push_back(grammar.exprs[origin].span.begin);
  EXPECT_EQ(offsets, (std::vector<size_t>{4, 14}));
}

using SymbolWord = std::vector<Symbol>;
using Ends = std::set<size_t>;

/// Where a match of `id` can end, if it starts at one of `starts`: the definition of each operator.
Ends matchEnds(const Grammar& grammar, ExprId id, const SymbolWord& word, Ends starts) {
  const Expr& expr = grammar.exprs[id];
  auto after = [&](ExprId child, const Ends& from) {
    return matchEnds(grammar, child, word, from);
  };
  Ends ends;
  switch (expr.kind) {
  case Expr::Kind::Symbol:
    for (size_t at : starts)
      if (at < word.size() && word[at] == expr.symbol)
        ends.insert(at + 1);
    return ends;
  case Expr::Kind::Choice:
    for (ExprId child : expr.children)
      ends.merge(after(child, starts));
    return ends;
  case Expr::Kind::Repeat:
    for (size_t count = 0; count <= std::min<size_t>(expr.max, expr.min + word.size()); ++count) {
      if (count >= expr.min)
        ends.insert(starts.begin(), starts.end());
      starts = after(expr.children[0], starts);
    }
    return ends;
  case Expr::Kind::Separated:
    for (size_t count = 0; count <= word.size(); ++count) {
      starts = after(expr.children[0], starts);
      ends.insert(starts.begin(), starts.end());
      starts = after(expr.children[1], starts);
    }
    return ends;
  default:
    for (ExprId child : expr.children)
      starts = after(child, starts);
    return starts;
  }
}

std::string randomExpr(std::mt19937& random, int depth) {
  if (depth == 0)
    return std::array{"A", "B", "A", "B", "()"}[random() % 5];
  std::string first = randomExpr(random, depth - 1);
  if (random() % 2 == 0)
    return "(" + first + std::array{"*", "+", "?", "^0", "^2", "^2..", "^1..3"}[random() % 7] + ")";
  const char* sign = std::array{" ", " ", " | ", " % "}[random() % 4];
  return "(" + first + sign + randomExpr(random, depth - 1) + ")";
}

TEST(Net, AcceptsWhatTheOperatorsDefine) {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    std::string text = "%token A B; S : " + randomExpr(random, 3) + ";";
    Grammar grammar = grammarOf(text);
    Diagnostics diagnostics;
    Net net = buildNet(grammar, NetKind::Bare, diagnostics).value();
    // The bits of `code` below its highest one spell a word.
    for (unsigned code = 1; code < 64; ++code) {
      SymbolWord word;
      StateId state = net.machines[RuleId(0)].initial;
      for (unsigned bits = code; bits > 1; bits /= 2) {
        word.emplace_back(TokenId(2 + bits % 2));
        const Arc* arc = state ? net.states[state].arcOn(word.back()) : nullptr;
        state = arc ? arc->target : StateId();
      }
      ASSERT_EQ(state && net.states[state].isFinal(),
                matchEnds(grammar, grammar.rules[RuleId(0)].body, word, {0}).contains(word.size()))
          << text << " on word " << code;
    }
  }
}

} // namespace
} // namespace anoa
