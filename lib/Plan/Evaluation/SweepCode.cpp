#include "anoa/Plan/Evaluation/SweepCode.h"

#include "Frames.h"
#include "SweepBlocks.h"

namespace anoa {
namespace {

/// Picks from each arc of a rule the operations that belong to each pass.
class SweepFunctionPlanner {
public:
  SweepFunctionPlanner(const Grammar& grammar, const Equations& equations, const TreePlan& tree,
                       const std::map<RuleId, FramePlan>& frames, RuleId rule)
      : grammar(grammar), equations(equations), plan(*tree.sweep), states(tree.operations[rule]),
        frames(frames), frame(frames.at(rule)), rule(rule) {}

  SweepFunction run() {
    function.frame = frame.layout;
    for (unsigned number : plan.sweepsOf(rule)) {
      NodeSweep sweep{number, computedIn(number, rule, grammar.rules[rule].inherited),
                      computedIn(number, rule, grammar.rules[rule].synthesized)};
      for (PassId pass : frame.passes)
        if (pass.sweep == number)
          addPass(sweep, pass);
      function.sweeps.push_back(std::move(sweep));
    }
    auto hasNoPass = [](const NodeSweep& sweep) { return sweep.passes.empty(); };
    function.isIdle = llvm::all_of(function.sweeps, hasNoPass) &&
                      grammar.rules[rule].synthesized.empty() &&
                      !llvm::is_contained(grammar.entries, rule);
    return std::move(function);
  }

private:
  using Kind = SweepInstruction::Kind;
  using Storage = FrameMember::Storage;
  using Work = std::vector<SweepInstruction>;

  std::vector<AttributeId> computedIn(unsigned sweep, RuleId owner,
                                      std::vector<AttributeId> attributes) const {
    std::erase_if(attributes, [&](AttributeId attribute) {
      return plan.partition.ofAttribute[owner].at(attribute) != sweep;
    });
    return attributes;
  }

  [[maybe_unused]] bool isStoredAs(MemberId member, Storage wanted) const {
    Storage storage = frame.layout.members[member].storage;
    return storage == wanted || storage == Storage::Value;
  }

  void addPass(NodeSweep& sweep, PassId id) {
    SweepPass pass{id.number};
    for (const std::vector<OperationArc>& arcs : states)
      for (const OperationArc& arc : arcs)
        pass.work.push_back(workOf(arc, id));
    pass.blocks = planSweepBlocks(states, plan.switches[rule], pass.work);
    if (pass.blocks.empty())
      return;
    for (MemberId member : frame.layout.members.ids())
      if (frame.layout.members[member].hasRounds && id != PassId())
        pass.rewound.push_back(member);
    for (const SweepBlock& block : pass.blocks)
      if (block.work)
        for (const SweepInstruction& instruction : pass.work[*block.work])
          if (instruction.kind == Kind::Visit)
            function.resumePoints.push_back(instruction.visit);
    sweep.passes.push_back(std::move(pass));
  }

  Work workOf(const OperationArc& arc, PassId pass) {
    Work work;
    for (const PathOperation& operation : arc.operations) {
      if (operation.kind != PathOperation::Kind::Run) {
        addBookkeeping(work, operation, pass);
        if (isVisitedIn(operation, pass))
          addVisit(work, operation.occurrence, operation.symbol.rule(), pass.sweep);
      } else if (PassId::ofStatement(plan, operation.step.statement) == pass) {
        work.push_back(instructionFor(operation));
      }
    }
    return work;
  }

  SweepInstruction instructionFor(const PathOperation& run) const {
    assert(run.snapshots == 0 && "a sweep updates in place");
    std::vector<MemberId> members;
    for (auto [index, access] :
         llvm::enumerate(equations.statements[run.step.statement].accesses)) {
      members.push_back(frame.memberOf(access.variable));
      assert((!(run.step.defines & accessBit(index)) ||
              isStoredAs(members.back(), run.shares ? Storage::Address : Storage::Slot)) &&
             "a member has room for what defines it");
    }
    if (run.shares)
      return {Kind::Share, std::move(members)};
    return {Kind::Run, std::move(members), run.step.statement, run.step.defines, run.moves};
  }

  /// What the symbol of an occurrence, or the end of its instance, does to its members.
  void addBookkeeping(Work& work, const PathOperation& operation, PassId pass) const {
    const Occurrence& occurrence = equations.occurrences[operation.occurrence];
    if (occurrence.isLeftSide())
      return;
    for (VariableId variable : occurrence.variables) {
      if (!frame.isUsed(variable, pass))
        continue;
      MemberId id = frame.memberOf(variable);
      const FrameMember& member = frame.layout.members[id];
      if (operation.kind == PathOperation::Kind::Close && member.hasRounds)
        work.push_back({Kind::NextRound, {id}});
      if (operation.kind == PathOperation::Kind::Symbol && member.storage == Storage::Node)
        work.push_back({Kind::NoteMatch, {id}});
    }
  }

  bool isVisitedIn(const PathOperation& operation, PassId pass) const {
    return operation.kind == PathOperation::Kind::Symbol && operation.symbol.isRule() &&
           plan.sweeps[pass.sweep].visited.contains(operation.symbol.rule()) &&
           PassId::ofVisit(plan, operation.occurrence, pass.sweep) == pass;
  }

  void addVisit(Work& work, OccurrenceId occurrence, RuleId child, unsigned sweep) {
    const FrameLayout& childs = frames.at(child).layout;
    ChildVisit visit{child};
    if (childs.isKept)
      visit.kept = plan.sweepsOf(child).front() == sweep ? ChildVisit::KeptMembers::Make
                                                         : ChildVisit::KeptMembers::Find;
    for (AttributeId attribute : computedIn(sweep, child, attributesOfRule(grammar, child))) {
      bool isInherited = grammar.attributes[attribute].isInherited;
      VariableId variable = equations.variableOf(occurrence, attribute);
      assert((variable || !isInherited) && "a child gets each inherited attribute");
      if (!variable)
        continue;
      assert(plan.partition.ofVariable[variable] == sweep && "parent and child agree on the sweep");
      ChildVisit::Transfer transfer{frame.memberOf(variable), childs.ownMember(attribute),
                                    !isInherited && staysInChild(plan, child, variable)};
      assert((isInherited || isStoredAs(transfer.ours, transfer.staysInChild ? Storage::Address
                                                                             : Storage::Slot)) &&
             "a member has room for what comes up");
      (isInherited ? visit.down : visit.up).push_back(transfer);
    }
    work.push_back({.kind = Kind::Visit, .visit = static_cast<uint32_t>(function.visits.size())});
    function.visits.push_back(std::move(visit));
  }

  const Grammar& grammar;
  const Equations& equations;
  const SweepPlan& plan;
  const RuleOperations& states;
  const std::map<RuleId, FramePlan>& frames;
  const FramePlan& frame;
  RuleId rule;
  SweepFunction function;
};

} // namespace

SweepCode planSweepCode(const Grammar& grammar, const Equations& equations, const TreePlan& plan) {
  assert(plan.sweep && "the plan has sweeps");
  std::map<RuleId, FramePlan> frames;
  for (RuleId rule : plan.visited.elements())
    frames.emplace(rule, planFrame(grammar, equations, plan, rule));
  SweepCode code;
  for (RuleId rule : plan.visited.elements())
    code.functions.emplace(rule,
                           SweepFunctionPlanner(grammar, equations, plan, frames, rule).run());
  return code;
}

} // namespace anoa
