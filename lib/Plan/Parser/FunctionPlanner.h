// Plans one function of a recursive-descent parser.
#pragma once

#include "anoa/Plan/Descent.h"

namespace anoa {

struct DescentInput {
  const Grammar& grammar;
  const SyntaxAnalysis& syntax;
  const AttributedNet& machines;
  const TextNeeds& texts;
  ScannerPlanner& scanner;
  const std::optional<FollowPlan>& follow;
};

class FunctionPlanner {
public:
  FunctionPlanner(const DescentInput& input, RuleId rule, DescentFunction::Part part);

  DescentFunction run() &&;

  /// Whether some way through the rule is a single token.
  bool hasLeaf() const;

private:
  // In Descent.cpp.

  /// The arcs of a state and of those behind its markers. Tokens that act alike share a branch.
  void addBranches(std::vector<DescentBranch>& branches, PlanStateId id,
                   const std::vector<ActionId>& actions) const;
  /// Those that this part of the rule has.
  std::vector<DescentBranch> branchesFrom(PlanStateId id) const;
  DescentBranch branchToRest() const;
  bool isLeaf(const DescentBranch& branch) const;
  const PlanMarker* unconditionalMarker(PlanStateId id) const;
  bool readsTextOf(RuleId callee) const;
  void countArrivals(llvm::ArrayRef<OperatorLoop::Operators> operators);
  /// Plans the state in place, or else gives it a label.
  void arriveAt(PlanStateId id, unsigned nesting);
  void planState(PlanStateId id, unsigned nesting);

  // In OperatorLoop.cpp.

  /// The arc on the rule itself that its loop stands for.
  const PlanArc& leftOperandArc() const;
  /// The branches after the left operand, split so that each has one level.
  std::vector<OperatorLoop::Operators> listOperators() const;
  /// The state that calls the rule itself straight after `branch`, if nothing else leads there.
  PlanStateId rightOperandState(const DescentBranch& branch) const;
  OperatorLoop planLoop(std::vector<OperatorLoop::Operators> operators);
  /// Removes the states that only operators since joined with others led to.
  void dropJoinedStates();

  const DescentInput& input;
  const AttributedNet& machines;
  const DescentPlan& descent;
  RuleId rule;
  PlanStateId initial;
  DescentFunction function;
  /// How many branches and markers lead to each state.
  llvm::DenseMap<PlanStateId, unsigned> arrivals;
  /// While an operator is planned, its rightOperandState.
  PlanStateId rightOperand;
};

BranchCondition conditionOf(const DescentBranch& branch);

} // namespace anoa
