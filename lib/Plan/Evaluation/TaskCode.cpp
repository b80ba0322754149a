#include "anoa/Plan/Evaluation/TaskCode.h"

#include "anoa/Semantics/Dependences.h"

#include <map>

namespace anoa {
namespace {

class TaskPlanner {
public:
  TaskPlanner(const Grammar& grammar, const Equations& equations, const TreePlan& plan)
      : grammar(grammar), equations(equations), plan(plan) {}

  TaskCode run() {
    size_t indices =
        std::max<size_t>(snapshotVariable(equations, MostAccesses), equations.statements.size());
    code.pointCount = indices * rt::role_count;
    Dependences dependences =
        listDependences(grammar, equations, plan.operations, VisitModel::Exact, plan.watched);
    for (RuleId rule : grammar.rules.ids()) {
      code.rules.push_back({static_cast<uint32_t>(code.firstArcs.size()), store(bindings(rule))});
      if (plan.visited.contains(rule))
        addStates(dependences[rule]);
    }
    code.firstArcs.push_back(code.arcs.size());
    return std::move(code);
  }

private:
  using Instructions = std::vector<rt::Instruction>;

  /// Ties the variables of the left side to what the parent passed.
  Instructions bindings(RuleId rule) const {
    Instructions list;
    for (auto [index, attribute] : llvm::enumerate(attributesOfRule(grammar, rule)))
      if (VariableId variable = equations.variableOf(equations.paths[rule].leftSide, attribute))
        list.push_back({rt::Op::bind, variable.index(), static_cast<uint32_t>(index)});
    return list;
  }

  TaskAction actionOf(const DependenceOp& start) const {
    auto attributeOf = [&](VariableId id) { return equations.variables[id].attribute; };
    if (start.about)
      return {.kind = TaskAction::Kind::Snapshot,
              .target = attributeOf(start.about),
              .source = attributeOf(start.about)};
    const PathOperation& run = *start.operation;
    const Statement& statement = equations.statements[run.step.statement];
    if (run.shares)
      return {.kind = TaskAction::Kind::Share,
              .target = attributeOf(statement.accesses[0].variable),
              .source = attributeOf(statement.accesses[1].variable)};
    return {TaskAction::Kind::Run, run.step.statement, run.step.defines, run.moves};
  }

  rt::Timing timingOf(StatementId id) const {
    const Traits& traits = equations.statements[id].traits;
    return traits.isEffect || plan.order.statements.contains(id) ? rt::Timing::effect
           : traits.isOpaque                                     ? rt::Timing::uses_state
           : traits.mayStop                                      ? rt::Timing::may_stop
                                                                 : rt::Timing::free;
  }

  rt::Instruction startTask(const DependenceOp& start) {
    auto [entry, isNew] = actionNumbers.try_emplace(actionOf(start), code.actions.size());
    if (isNew)
      code.actions.push_back(entry->first);
    rt::Timing timing = start.about ? rt::Timing::free : timingOf(start.operation->step.statement);
    return {rt::Op::start, entry->second, static_cast<uint32_t>(timing)};
  }

  bool isNeeded(const DependenceOp& op) const {
    // The tests for cycles forget a finished task only to keep their graphs small.
    if (op.op == rt::Op::forget)
      return op.a != rt::task_point;
    if (op.operation->kind == PathOperation::Kind::Run &&
        llvm::is_contained(plan.order.lateEnds, op.operation->step.statement))
      return false;
    return op.op != rt::Op::enter || plan.visited.contains(op.operation->symbol.rule());
  }

  Instructions translate(const DependenceArc& arc) {
    Instructions list;
    for (const DependenceOp& op : arc.ops) {
      assert(((op.op != rt::Op::link && op.op != rt::Op::become && op.op != rt::Op::forget) ||
              std::max(op.a, op.b) < code.pointCount) &&
             "the evaluator has room for each point");
      if (!isNeeded(op))
        continue;
      list.push_back(op.op == rt::Op::start ? startTask(op) : rt::Instruction{op.op, op.a, op.b});
      if (op.op == rt::Op::start && !op.about)
        if (uint32_t chains = plan.order.sideChainsOf(op.operation->step.statement))
          list.push_back({rt::Op::chain, chains});
    }
    return list;
  }

  /// Returns where it starts.
  uint32_t store(Instructions list) {
    list.push_back({rt::Op::stop, 0, 0});
    std::vector<uint32_t> key;
    for (auto [op, a, b] : list)
      key.insert(key.end(), {static_cast<uint32_t>(op), a, b});
    auto [entry, isNew] = starts.try_emplace(std::move(key), code.instructions.size());
    if (isNew)
      llvm::append_range(code.instructions, list);
    return entry->second;
  }

  void addStates(const std::vector<std::vector<DependenceArc>>& states) {
    uint32_t initial = code.firstArcs.size();
    for (const std::vector<DependenceArc>& leaving : states) {
      code.firstArcs.push_back(code.arcs.size());
      for (const DependenceArc& arc : leaving)
        code.arcs.push_back({arc.arc->symbol, initial + arc.arc->target, store(translate(arc))});
    }
  }

  const Grammar& grammar;
  const Equations& equations;
  const TreePlan& plan;
  TaskCode code;
  std::map<std::vector<uint32_t>, uint32_t> starts;
  std::map<TaskAction, uint32_t> actionNumbers;
};

} // namespace

TaskCode planTaskCode(const Grammar& grammar, const Equations& equations, const TreePlan& plan) {
  return TaskPlanner(grammar, equations, plan).run();
}

} // namespace anoa
