#include "Parsers.h"

namespace anoa::test {
namespace {

void expectActionsOfAutomaton(const Parsers& parsers) {
  const rt::Tables& tables = parsers.lrTables.view();
  for (auto [number, state] : llvm::enumerate(parsers.syntax.automaton.states)) {
    std::vector<uint32_t> wanted(tables.names.token_count, tables.default_action[number]);
    TokenSet errors = state.choice.tokensOf(Move::reject());
    for (TokenId token : errors.elements())
      wanted[token.index()] = 0;
    for (auto [symbol, target] : state.transitions) {
      if (symbol.isToken())
        wanted[symbol.token().index()] = target.index();
      else
        ASSERT_EQ(tables.go_to(number, symbol.rule().index()), target.index());
    }
    for (auto [index, reduction] : llvm::enumerate(state.reductions)) {
      TokenSet tokens = state.choice.tokensOf(Move::reduce(index));
      for (TokenId token : tokens.elements()) {
        uint32_t action = wanted[token.index()] = tables.action(number, token.index());
        ASSERT_TRUE(tables.is_reduce(action));
        ASSERT_EQ(RuleId(tables.reduction(action).machine),
                  parsers.syntax.net.states[reduction.item].machine);
      }
    }
    for (auto [token, action] : llvm::enumerate(wanted))
      ASSERT_EQ(tables.action(number, token), action);
  }
}

TEST(Tables, HoldTheAutomaton) {
  expectActionsOfAutomaton(
      Parsers::build("%nonassoc '<'; %left '+'; E : E ('<' | '+') E | A ; A : 'a' | '(' E ')' ;"));
}

TEST(Tables, ShareRowsThatAreNearlyEqual) {
  // Many places take a keyword as a name, each also with tokens of its own.
  std::string spec = "S : 'none'";
  std::string names = "N : 'name'";
  for (int i = 0; i < 160; ++i) {
    spec += fmt::format(" | 's{0}' (N | {1} 'own{0}') 'end{0}'", i, i % 3 ? "" : "'k5' '!' |");
    names += fmt::format(" | 'k{}'", i);
  }
  Parsers parsers = Parsers::build(spec + ";" + names + ";");
  EXPECT_FALSE(parsers.lrTables.view().shared_base.empty());
  expectActionsOfAutomaton(parsers);
}

TEST(Tables, FindAHandleWhoseLastStateHasSeveralWaysIn) {
  Parsers parsers = Parsers::build("E : 'a' | '(' E* ')' ;");
  EXPECT_EQ(parsers.shiftReduce("(a()a)").printed(), "(E '(' (E 'a') (E '(' ')') (E 'a') ')')");
}

TEST(Tables, TellConvergingPathsByTheLookahead) {
  Parsers parsers = Parsers::build("S : A 'x' | 'a' A 'y' ; A : 'a'? 'b' 'c'* ;");
  EXPECT_EQ(parsers.shiftReduce("abccx").printed(), "(S (A 'a' 'b' 'c' 'c') 'x')");
  EXPECT_EQ(parsers.shiftReduce("abccy").printed(), "(S 'a' (A 'b' 'c' 'c') 'y')");
}

TEST(Tables, LetMarkersKeepAListOffTheStack) {
  Parsers parsers = Parsers::build("S : '(' First (S ',' Next)* ')' | 'b' ; First : ; Next : ;");
  Net net = parsers.syntax.net;
  // Markers come last among the machines.
  std::swap(net.machines[RuleId(1)], net.machines.back());
  auto swapped = [&](RuleId rule) { return rule.index() % 2 ? RuleId(4 - rule.index()) : rule; };
  for (NetState& state : net.states) {
    state.machine = swapped(state.machine);
    for (Arc& arc : state.arcs)
      if (arc.symbol.isRule())
        arc.symbol = swapped(arc.symbol.rule());
  }
  net.starts = {RuleId(1)};
  net.machines[RuleId(2)].kind = net.machines[RuleId(3)].kind = Machine::Kind::Marker;

  PackedTables tables =
      packTables(parsers.grammar, planLrMachine(net, *buildLr(net)), &parsers.scanner);
  std::string text = "(";
  for (int i = 0; i < 1000; ++i)
    text += "(b,),";
  Parse parse = parseWith(tables.view(), text += ")", {.stack = 6});
  EXPECT_EQ(parse.messages, "");
  EXPECT_EQ(parse.tree->root().children().size(), 2002U);
  EXPECT_EQ(parseWith(tables.view(), "(b,b,(),)").printed(),
            "(S '(' (S 'b') ',' (S 'b') ',' (S '(' ')') ',' ')')");
}

} // namespace
} // namespace anoa::test
