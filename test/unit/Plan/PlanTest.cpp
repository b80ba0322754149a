#include "anoa/Driver/Compilation.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

Compilation planned(llvm::StringRef spec, CompileOptions options = {}) {
  Compilation made = compile(Sources("test.anoa", spec.str()), options);
  EXPECT_TRUE(made.plan) << spec.str();
  return made;
}

TokenId tokenNamed(const Compilation& made, llvm::StringRef name) {
  for (TokenId id : made.grammar->tokens.ids())
    if (made.grammar->tokens[id].name == name)
      return id;
  ADD_FAILURE() << "no token " << name.str();
  return EndToken;
}

/// The losses of all LR states on `name`, as the kinds of the winner and of the loser, and why.
using Contest = std::tuple<Move::Kind, Move::Kind, Choice::Loss::Reason>;
std::set<Contest> contestsOn(const Compilation& made, llvm::StringRef name) {
  std::set<Contest> contests;
  for (const LrState& state : made.plan->lr->automaton.states) {
    EXPECT_TRUE(state.choice.isSettled());
    for (auto [token, move, reason] : state.choice.losses())
      if (token == tokenNamed(made, name))
        contests.emplace(state.choice.on(token)->kind, move.kind, reason);
  }
  return contests;
}

using enum Move::Kind;
using Reason = Choice::Loss::Reason;

TEST(Choice, KeepsWhatPrecedenceRulesOut) {
  Compilation made = planned("%nonassoc '<'; %left '+'; e : e '<' e | e '+' e | 'n' ;");
  EXPECT_EQ(contestsOn(made, "'+'"), (std::set<Contest>{{Reduce, Shift, Reason::Precedence},
                                                        {Shift, Reduce, Reason::Precedence}}));
  EXPECT_EQ(contestsOn(made, "'<'"), (std::set<Contest>{{Reject, Shift, Reason::Precedence},
                                                        {Reject, Reduce, Reason::Precedence},
                                                        {Reduce, Shift, Reason::Precedence}}));
}

TEST(Choice, KeepsTheLoserOfAnExpectedConflict) {
  Compilation made = planned("%expect 1; s : 'if' s ('else' s)? | 'go' ;");
  EXPECT_EQ(contestsOn(made, "'else'"), (std::set<Contest>{{Shift, Reduce, Reason::Conflict}}));

  std::vector<Choice::Loss> inDescent;
  for (const Choice& choice : made.syntax->descent->choices)
    llvm::append_range(inDescent, choice.losses());
  ASSERT_EQ(inDescent.size(), 1U);
  EXPECT_EQ(inDescent[0].token, tokenNamed(made, "'else'"));
  EXPECT_EQ(inDescent[0].move, Move::leave());
  EXPECT_EQ(inDescent[0].reason, Reason::Conflict);
}

TEST(Plan, TakesTheFastestMethod) {
  using Form = ParserPlan::Form;
  EXPECT_EQ(planned("s : 'a' s | 'b' ;").plan->form, Form::Descent);
  llvm::StringRef notEll = "s : a 'x' | b 'y' ; a : 'c' ; b : 'c' ;";
  EXPECT_EQ(planned(notEll).plan->form, Form::ShiftReduceCode);
  EXPECT_EQ(planned(notEll, {.style = ParserStyle::Tables}).plan->form, Form::ShiftReduceTables);
  EXPECT_FALSE(planned(notEll, {.parser = ParserKind::Earley}).plan->lr);
}

TEST(Plan, BuildsATreeOnlyWhereEquationsNeedOne) {
  EXPECT_EQ(planned("s : 'a' ;").plan->treeBuilding, TreeBuilding::IfAsked);
  EXPECT_EQ(planned("%syn <int> v : s; s : 'a' { $$.v = 1; } ;").plan->treeBuilding,
            TreeBuilding::Never);
  Compilation late = planned(R"(%syn <int> v : s a b; %inh <int> i : a;
      s : a b { $a.i = $b.v; $$.v = $a.v; } ; a : 'a' { $$.v = $$.i; } ; b : 'b' { $$.v = 1; } ;)");
  EXPECT_EQ(late.plan->treeBuilding, TreeBuilding::Always);
  EXPECT_TRUE(late.plan->tree && late.plan->whyTree);
}

TEST(Plan, LaysOutNoCodeForACheck) {
  EXPECT_FALSE(planned("s : 'a' ;", {.purpose = Purpose::Check}).plan->code);
}

TEST(Descent, JoinsOperatorsThatDifferOnlyInPrecedence) {
  auto operatorsOf = [](llvm::StringRef rules) {
    Compilation made = planned("%left '+'; %left '*'; " + rules.str());
    return std::get<DescentCode>(made.plan->code->parser).functions.front().loop->operators;
  };
  auto joined = operatorsOf("e : e '+' e | e '*' e | 'n' ;");
  ASSERT_EQ(joined.size(), 1U);
  EXPECT_EQ(joined[0].levels.size(), 2U);
  EXPECT_EQ(operatorsOf("e : e '+' e { f(); } | e '*' e { g(); } | 'n' ;").size(), 2U);
}

TEST(Dispatch, ScansOnlyWhereTheFirstByteLeavesADoubt) {
  Compilation made = planned("%token N = /[0-9]+/; s : N | '-' | t ; t : 'abc' ;");
  const DescentFunction& function = std::get<DescentCode>(made.plan->code->parser).functions[0];
  const DescentState& first = function.states.begin()->second;
  auto scanOn = [&](char byte) -> std::optional<Dispatch::Group::Scan> {
    for (const Dispatch::Group& group : first.dispatch.groups)
      if (group.bytes[byte])
        return group.scan;
    return std::nullopt;
  };
  EXPECT_EQ(scanOn('7'), Dispatch::Group::Scan::Matcher);
  EXPECT_EQ(scanOn('-'), Dispatch::Group::Scan::OneByte);
  EXPECT_EQ(scanOn('a'), std::nullopt);
  EXPECT_EQ(first.branches[*first.dispatch.fallback].kind, DescentBranch::Kind::Call);
}

TEST(LrMachine, CopiesAStateForEachWayIn) {
  Compilation made = planned("e : 'a' | '(' e* ')' ;", {.purpose = Purpose::Check});
  const SyntaxAnalysis& syntax = *made.syntax;
  LrMachine machine = planLrMachine(syntax.net, syntax.automaton);
  // 'a' and ')' both end the rule, but only after '(' can either come.
  const LrState& inside =
      machine.automaton.states[machine.automaton.states.front().next(tokenNamed(made, "'('"))];
  LrStateId afterLetter = inside.next(tokenNamed(made, "'a'"));
  LrStateId afterBracket = inside.next(tokenNamed(made, "')'"));
  EXPECT_NE(afterLetter, afterBracket);
  EXPECT_EQ(machine.automaton.states[afterLetter].kernel,
            machine.automaton.states[afterBracket].kernel);
  EXPECT_TRUE(llvm::is_contained(machine.depths, std::nullopt));
}

TEST(StateCode, StoresOnlyStatesThatAReductionUncovers) {
  Compilation made = planned("e : e '+' 'n' | 'n' ;", {.style = ParserStyle::Code});
  const auto& states = std::get<StateCode>(made.plan->code->parser).states;
  EXPECT_TRUE(states.front().isStored);
  EXPECT_EQ(llvm::count_if(states, std::mem_fn(&StateCode::State::isStored)), 1);
}

} // namespace
} // namespace anoa
