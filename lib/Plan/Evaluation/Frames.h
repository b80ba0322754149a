// Where a sweep keeps the variables of one rule. A node follows one alternative, so the variables
// of different alternatives share the members of the frame.
#pragma once

#include "anoa/Plan/Evaluation/SweepCode.h"

#include <set>

namespace anoa {

struct PassId {
  unsigned sweep = 0;
  unsigned number = 0;

  static PassId ofStatement(const SweepPlan& plan, StatementId statement) {
    unsigned sweep = plan.partition.ofStatement[statement];
    return {sweep, plan.sweeps[sweep].passOfStatement[statement]};
  }
  static PassId ofVisit(const SweepPlan& plan, OccurrenceId occurrence, unsigned sweep) {
    return {sweep, plan.sweeps[sweep].passOfVisit[occurrence]};
  }
  friend auto operator<=>(const PassId&, const PassId&) = default;
};

struct FramePlan {
  struct Use {
    std::set<PassId> passes;
    /// On some path it gets a value of its own; on some, the address of another.
    bool isFilled = false;
    bool isShared = false;
    /// None for the text of the left side.
    MemberId member;
  };

  FrameLayout layout;
  std::map<VariableId, Use> uses;
  /// Those in which the rule may have something to do.
  std::set<PassId> passes;

  MemberId memberOf(VariableId variable) const {
    assert(uses.contains(variable) && "the frame has each variable that its rule uses");
    return uses.find(variable)->second.member;
  }
  bool isUsed(VariableId variable, PassId pass) const {
    auto found = uses.find(variable);
    return found != uses.end() && found->second.passes.contains(pass);
  }
};

FramePlan planFrame(const Grammar& grammar, const Equations& equations, const TreePlan& plan,
                    RuleId rule);

/// Whether a parent leaves this result of `child` where it is, because a later sweep of the child
/// needs it.
bool staysInChild(const SweepPlan& plan, RuleId child, VariableId result);

} // namespace anoa
