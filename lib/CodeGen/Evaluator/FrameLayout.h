// Where a sweep keeps the variables of one rule. The alternatives share the members of its frame.
// If several sweeps visit the rule, the frame only points to those members, which last.
#pragma once

#include "EvaluatorText.h"

#include <set>

namespace anoa {

struct Pass {
  unsigned sweep = 0;
  unsigned number = 0;

  static Pass ofStatement(const SweepPlan& plan, StatementId statement) {
    unsigned sweep = plan.partition.ofStatement[statement];
    return {sweep, plan.sweeps[sweep].passOfStatement[statement]};
  }
  static Pass ofVisit(const SweepPlan& plan, OccurrenceId occurrence, unsigned sweep) {
    return {sweep, plan.sweeps[sweep].passOfVisit[occurrence]};
  }
  friend auto operator<=>(const Pass&, const Pass&) = default;
};

class FrameLayout {
public:
  enum class Storage {
    Slot,
    /// Always the address of a value that is kept elsewhere.
    Address,
    /// One or the other, depending on the path.
    Value,
    /// The node of a match.
    Node
  };

  struct Member {
    std::string name;
    Storage storage = Storage::Slot;
    AttributeId attribute;
    /// It has one value for each round of a loop.
    bool hasRounds = false;
  };

  FrameLayout(const EvaluatorText& text, RuleId rule);

  static std::string typeName(const Names& names, RuleId rule) {
    return "Frame_" + names.rules[rule];
  }
  static bool isKept(const EvaluatorText& text, RuleId rule) {
    return text.plan.sweep->sweepsOf(rule).size() > 1;
  }
  /// An attribute of the left side, in the frame called `frame`.
  static std::string own(const EvaluatorText& text, RuleId rule, llvm::StringRef frame,
                         AttributeId attribute);
  /// Whether a parent leaves this result of `child` where it is, because the child still needs it.
  static bool staysInChild(const EvaluatorText& text, RuleId child, VariableId result);

  void write(CodeWriter& out) const;

  const std::vector<Member>& allMembers() const { return members; }
  const Member& memberOf(VariableId variable) const { return members[uses.at(variable).member]; }
  /// The variable's Slot, address, Value or node, in the frame `frame`.
  std::string holder(VariableId variable) const;
  std::string path(const Member& member) const;
  bool isUsed(VariableId variable, Pass pass) const;
  /// Those in which the rule may have something to do.
  const std::set<Pass>& allPasses() const { return passes; }

private:
  struct Use {
    std::set<Pass> passes;
    bool isFilled = false;
    bool isShared = false;
    size_t member = 0;
  };

  void noteVisits(OccurrenceId occurrence, RuleId child);
  void noteRun(const PathOperation& operation);
  bool isInLoop(OccurrenceId occurrence) const;
  void addMembers();

  const EvaluatorText& text;
  RuleId rule;
  std::set<Pass> passes;
  std::map<VariableId, Use> uses;
  std::vector<Member> members;
};

} // namespace anoa
