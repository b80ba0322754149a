#include "Frames.h"

namespace anoa {
namespace {

bool hasKeptFrame(const SweepPlan& plan, RuleId rule) { return plan.sweepsOf(rule).size() > 1; }

class FramePlanner {
public:
  FramePlanner(const Grammar& grammar, const Equations& equations, const SweepPlan& plan,
               RuleId rule)
      : grammar(grammar), equations(equations), plan(plan), rule(rule),
        leftSide(equations.paths[rule].leftSide) {}

  FramePlan run(const RuleOperations& states) {
    forEachOperation(states, [&](const PathOperation& operation) {
      if (operation.kind == PathOperation::Kind::Run)
        noteRun(operation);
      else if (operation.kind == PathOperation::Kind::Symbol && operation.symbol.isRule())
        noteVisits(operation.occurrence, operation.symbol.rule());
    });
    frame.layout.isKept = hasKeptFrame(plan, rule);
    addOwnMembers();
    addChildMembers();
    return std::move(frame);
  }

private:
  using Owner = FrameMember::Owner;
  using Storage = FrameMember::Storage;
  /// Variables can share a member if they agree in this.
  using Shape = std::tuple<Storage, AttributeId, bool>;

  void noteVisits(OccurrenceId occurrence, RuleId child) {
    for (unsigned sweep : plan.sweepsOf(child))
      frame.passes.insert(PassId::ofVisit(plan, occurrence, sweep));
    for (VariableId id : equations.occurrences[occurrence].variables) {
      const Variable& variable = equations.variables[id];
      if (!variable.attribute)
        continue;
      FramePlan::Use& use = frame.uses[id];
      use.passes.insert(PassId::ofVisit(plan, occurrence, plan.partition.ofVariable[id]));
      if (variable.kind == Variable::Kind::Given)
        (staysInChild(plan, child, id) ? use.isShared : use.isFilled) = true;
      else
        use.passes.insert(PassId::ofVisit(plan, occurrence, plan.partition.lastUseByChild[id]));
    }
  }

  void noteRun(const PathOperation& run) {
    PassId pass = PassId::ofStatement(plan, run.step.statement);
    frame.passes.insert(pass);
    for (auto [index, access] :
         llvm::enumerate(equations.statements[run.step.statement].accesses)) {
      FramePlan::Use& use = frame.uses[access.variable];
      use.passes.insert(pass);
      if (run.step.defines & accessBit(index))
        (run.shares ? use.isShared : use.isFilled) = true;
      // The node of a symbol to the right is noted in the first pass, for a later one to read.
      if (!equations.variables[access.variable].attribute && run.step.ahead & accessBit(index)) {
        assert(pass.number > 0 && "a symbol to the right is read in a later pass");
        use.passes.insert({pass.sweep, 0});
        frame.passes.insert({pass.sweep, 0});
      }
    }
  }

  bool isInLoop(VariableId variable) const {
    if (!grammar.rules[rule].body)
      return true;
    const Occurrence& occurrence = equations.occurrences[equations.variables[variable].occurrence];
    for (ExprId id = occurrence.collection ? occurrence.scope : occurrence.symbols.front(); id;
         id = equations.parentOf[id])
      if (const Expr& expr = grammar.exprs[id];
          expr.kind == Expr::Kind::Separated || (expr.kind == Expr::Kind::Repeat && expr.max > 1))
        return true;
    return false;
  }

  void assign(VariableId variable, MemberId member) {
    assert(!frame.uses[variable].member && "a variable has one member");
    frame.uses[variable].member = member;
    frame.layout.members[member].variables.push_back(variable);
  }

  void addOwnMembers() {
    for (AttributeId attribute : attributesOfRule(grammar, rule)) {
      Storage storage =
          grammar.attributes[attribute].isInherited ? Storage::Address : Storage::Slot;
      MemberId member = frame.layout.members.add({Owner::LeftSide, storage, attribute});
      if (VariableId variable = equations.variableOf(leftSide, attribute))
        assign(variable, member);
    }
    for (VariableId id : llvm::make_first_range(frame.uses))
      if (const Variable& variable = equations.variables[id];
          variable.kind == Variable::Kind::Local)
        assign(id, frame.layout.members.add({Owner::Local, Storage::Slot, variable.attribute}));
  }

  Storage storageOf(VariableId id) const {
    const FramePlan::Use& use = frame.uses.at(id);
    return !equations.variables[id].attribute ? Storage::Node
           : !use.isShared                    ? Storage::Slot
           : use.isFilled                     ? Storage::Value
                                              : Storage::Address;
  }

  void addChildMembers() {
    std::map<ExprId, std::vector<VariableId>> byAlternative;
    for (VariableId id : llvm::make_first_range(frame.uses))
      if (OccurrenceId occurrence = equations.variables[id].occurrence; occurrence != leftSide)
        byAlternative[alternativeOf(grammar, equations, occurrence)].push_back(id);

    std::map<Shape, std::vector<MemberId>> pool;
    for (const std::vector<VariableId>& variables : llvm::make_second_range(byAlternative)) {
      // One value of a round may point to another, so they are all kept, or none.
      bool keepsRounds = llvm::any_of(variables, [&](VariableId id) {
        // A later pass may follow a pointer to it.
        bool mayBeNeeded = equations.variables[id].isExposed && frame.passes.size() > 1;
        return (frame.uses[id].passes.size() > 1 || mayBeNeeded) && isInLoop(id);
      });
      std::map<Shape, size_t> taken;
      for (VariableId id : variables) {
        FrameMember member{Owner::Child, storageOf(id), equations.variables[id].attribute,
                           keepsRounds && isInLoop(id)};
        Shape shape{member.storage, member.attribute, member.hasRounds};
        if (taken[shape] == pool[shape].size())
          pool[shape].push_back(frame.layout.members.add(member));
        assign(id, pool[shape][taken[shape]++]);
      }
    }
  }

  const Grammar& grammar;
  const Equations& equations;
  const SweepPlan& plan;
  RuleId rule;
  OccurrenceId leftSide;
  FramePlan frame;
};

} // namespace

MemberId FrameLayout::ownMember(AttributeId attribute) const {
  auto found = llvm::find_if(members, [&](const FrameMember& member) {
    return member.owner == FrameMember::Owner::LeftSide && member.attribute == attribute;
  });
  assert(found != members.end() && "the rule has this attribute");
  return MemberId(found - members.begin());
}

FramePlan planFrame(const Grammar& grammar, const Equations& equations, const TreePlan& plan,
                    RuleId rule) {
  return FramePlanner(grammar, equations, *plan.sweep, rule).run(plan.operations[rule]);
}

bool staysInChild(const SweepPlan& plan, RuleId child, VariableId result) {
  return hasKeptFrame(plan, child) &&
         plan.partition.lastUseByChild[result] > plan.partition.ofVariable[result];
}

} // namespace anoa
