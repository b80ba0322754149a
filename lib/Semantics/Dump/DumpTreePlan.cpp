#include "DumpWriter.h"
#include "anoa/Semantics/Dump.h"

#include "llvm/ADT/SetVector.h"

#include <map>
#include <set>

namespace anoa {
namespace {

class TreePlanDumper {
public:
  TreePlanDumper(const Grammar& grammar, const Equations& equations, const TreePlan& plan)
      : grammar(grammar), equations(equations), plan(plan), out(grammar) {}

  std::string run() {
    if (plan.sweep)
      dumpPartition();
    else
      out.line(0, "a task for each statement at each node, sorted by what they need");
    if (plan.whyNoSweeps)
      out.line(1, "sweeps will not do: " + plan.whyNoSweeps->message);
    for (RuleId rule : plan.visited.elements()) {
      out.startRule(rule);
      if (plan.sweep)
        for (unsigned sweep : plan.sweep->sweepsOf(rule))
          dumpPasses(rule, sweep);
      else
        dumpTasks(rule);
    }
    return out.finish();
  }

private:
  /// What several paths have in common is shown once.
  using Line = std::pair<std::string, std::vector<std::string>>;
  using Lines = llvm::SetVector<Line, std::vector<Line>, std::set<Line>>;

  void dumpPartition() {
    const Partition& partition = plan.sweep->partition;
    std::vector<std::vector<std::string>> attributes(partition.sweeps);
    for (RuleId rule : plan.visited.elements())
      for (auto [attribute, sweep] : partition.ofAttribute[rule])
        attributes[sweep].push_back(grammar.rules[rule].name + "." +
                                    grammar.attributes[attribute].name);
    for (auto [sweep, names] : llvm::enumerate(attributes))
      out.line(0, names.empty()
                      ? fmt::format("sweep {} computes no attribute", sweep)
                      : fmt::format("sweep {} computes {}", sweep, fmt::join(names, ", ")));
  }

  Line describeRun(const PathOperation& run) const {
    const Statement& statement = equations.statements[run.step.statement];
    std::vector<std::string> names = describeAccesses(grammar, equations, statement);
    std::vector<std::string> remarks;
    if (run.shares)
      remarks.emplace_back("passes the address");
    else
      remarkOnAccesses(remarks, "moves", run.moves, names);
    remarkOnAccesses(remarks, "reads a snapshot of", run.snapshots, names);
    for (StatementId guard : run.guards)
      remarks.push_back("waits for " + equations.statements[guard].text());
    return {statement.text(), remarks};
  }

  void dumpPasses(RuleId rule, unsigned number) {
    const Sweep& sweep = plan.sweep->sweeps[number];
    std::map<unsigned, Lines> passes;
    forEachOperation(plan.operations[rule], [&](const PathOperation& operation) {
      if (StatementId id = operation.step.statement) {
        if (plan.sweep->partition.ofStatement[id] == number)
          passes[sweep.passOfStatement[id]].insert(describeRun(operation));
      } else if (operation.kind == PathOperation::Kind::Symbol && operation.symbol.isRule() &&
                 sweep.visited.contains(operation.symbol.rule())) {
        passes[sweep.passOfVisit[operation.occurrence]].insert(
            {"visit " + equations.occurrences[operation.occurrence].name, {}});
      }
    });
    for (const auto& [pass, lines] : passes) {
      out.line(1, fmt::format("sweep {}, pass {}", number, pass));
      for (const auto& [text, remarks] : lines)
        out.line(2, text, remarks);
    }
  }

  void dumpTasks(RuleId rule) {
    Lines lines;
    forEachOperation(plan.operations[rule], [&](const PathOperation& operation) {
      if (operation.kind == PathOperation::Kind::Run)
        lines.insert(describeRun(operation));
    });
    for (const auto& [text, remarks] : lines)
      out.line(1, text, remarks);
  }

  const Grammar& grammar;
  const Equations& equations;
  const TreePlan& plan;
  DumpWriter out;
};

} // namespace

std::string dump(const Grammar& grammar, const Equations& equations, const TreePlan& plan) {
  return TreePlanDumper(grammar, equations, plan).run();
}

} // namespace anoa
