#include "anoa/Plan/Evaluation/TreeEvaluation.h"

#include "Analyzed.h"

namespace anoa {
namespace {

TreeEvaluation evaluationOf(const std::string& text) {
  Analyzed spec(text);
  return planTreeEvaluation(spec.grammar, spec.equations.value(), spec.diagnostics);
}

SweepFunction firstFunctionOf(const std::string& text) {
  return std::get<SweepCode>(evaluationOf(text).code).functions.at(RuleId(0));
}

TEST(SweepCode, SharesMembersBetweenAlternativesOnly) {
  SweepFunction function = firstFunctionOf(R"(%syn <int> v : S A;
    S : 'x' A | 'y' a=A b=A { $$.v = $a.v + $b.v; };
    A : 'a' { $$.v = 1; };)");
  std::vector<size_t> variables;
  for (const FrameMember& member : function.frame.members)
    variables.push_back(member.variables.size());
  EXPECT_EQ(variables, (std::vector<size_t>{1, 2, 1}));
  EXPECT_FALSE(function.frame.isKept);
}

TEST(SweepCode, KeepsRoundsThatALaterPassNeeds) {
  SweepFunction function = firstFunctionOf(R"(%syn <int> v : S A;
    S : { $$.v = 0; } (a=A { $$.v += $a.v * $last.v; })* ';' last=A;
    A : 'a' { $$.v = 1; };)");
  ASSERT_EQ(function.sweeps.size(), 1U);
  const std::vector<SweepPass>& passes = function.sweeps[0].passes;
  ASSERT_EQ(passes.size(), 2U);
  EXPECT_TRUE(passes[0].rewound.empty());
  ASSERT_EQ(passes[1].rewound.size(), 1U);
  EXPECT_TRUE(function.frame.members[passes[1].rewound[0]].hasRounds);
}

TEST(SweepCode, LooksAheadOnlyWhereAlternativesBeginAlike) {
  auto looksAhead = [](const std::string& rule) {
    SweepFunction function = firstFunctionOf(rule);
    return llvm::any_of(function.sweeps.at(0).passes.at(0).blocks,
                        [](const SweepBlock& block) { return block.startsLookahead; });
  };
  EXPECT_FALSE(looksAhead("S : { f(); } 'a' 'x' | { g(); } 'b' 'y';"));
  EXPECT_TRUE(looksAhead("S : { f(); } 'a' 'x' | { g(); } 'a' 'y';"));
}

TEST(SweepCode, MakesAKeptFrameOnceAndThenFindsIt) {
  SweepFunction function = firstFunctionOf(R"(
    %syn <int> count : A; %syn <int> v : S A; %inh <int> total : A;
    S : A { $A.total = $A.count; };
    A : 'a' { $$.count = 1; $$.v = $$.total; };)");
  ASSERT_EQ(function.visits.size(), 2U);
  EXPECT_EQ(function.visits[0].kept, ChildVisit::KeptMembers::Make);
  EXPECT_TRUE(function.visits[0].down.empty());
  EXPECT_EQ(function.visits[1].kept, ChildVisit::KeptMembers::Find);
  EXPECT_EQ(function.visits[1].down.size(), 1U);
}

TEST(TaskCode, IsUsedWhereTheOrderDependsOnTheTree) {
  TreeEvaluation evaluation = evaluationOf(R"(
    %syn <int> s : S A; %syn <int> t : A; %inh <int> i : A; %inh <int> j : A;
    S : A { $A.i = $A.t; $A.j = $A.s; };
    A : 'a' { $$.s = $$.i; $$.t = 1; } | 'b' { $$.t = $$.j; $$.s = 2; };)");
  EXPECT_TRUE(evaluation.schedule.whyNoSweeps);
  const TaskCode& code = std::get<TaskCode>(evaluation.code);
  // Six statements, and the implied $$.s = $A.s.
  EXPECT_EQ(code.actions.size(), 7U);
  for (const TaskCode::Arc& arc : code.arcs) {
    EXPECT_LT(arc.target, code.firstArcs.size() - 1);
    EXPECT_TRUE(arc.code == 0 || code.instructions.at(arc.code - 1).op == rt::Op::stop);
  }
}

} // namespace
} // namespace anoa
