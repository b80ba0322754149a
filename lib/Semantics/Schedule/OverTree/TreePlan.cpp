#include "anoa/Semantics/TreePlan.h"

#include "../../Classes/CycleSearch.h"
#include "Bisection.h"
#include "InputOrder.h"
#include "SoftConstraints.h"
#include "SweepPlanning.h"

namespace anoa {
namespace {

/// The search for an order gives up after building so many dependence graphs.
constexpr size_t MostWorkOnOrder = 50000;

size_t countSweeps(const TreePlan& plan) {
  return plan.sweep ? plan.sweep->sweeps.size() : SIZE_MAX;
}

class TreePlanner {
public:
  TreePlanner(const Grammar& grammar, const Equations& equations)
      : grammar(grammar), equations(equations) {}

  TreePlan run(Diagnostics& diagnostics) {
    plan.operations = listOperations(grammar, equations);
    findVisited();
    std::vector<SoftConstraint> constraints = listSoftConstraints(equations, plan.operations);
    plan.order = orderOfAllOpaque(equations, plan.parents);
    if (!planSweeps(constraints))
      planWithOrder(constraints, diagnostics);
    return std::move(plan);
  }

private:
  using Test = bool (TreePlanner::*)() const;

  void findVisited() {
    plan.parents.resize(grammar.rules.size());
    std::vector<RuleId> active = grammar.entries;
    for (RuleId rule : grammar.rules.ids()) {
      if (equations.paths[rule].hasSteps || !grammar.rules[rule].inherited.empty())
        active.push_back(rule);
      forEachOperation(plan.operations[rule], [&](const PathOperation& operation) {
        if (operation.kind == PathOperation::Kind::Symbol && operation.symbol.isRule()) {
          children[rule].push_back(operation.symbol.rule());
          plan.parents[operation.symbol.rule()].push_back(rule);
        }
      });
    }
    plan.visited = rulesLinkedTo(grammar.entries, children) & rulesLinkedTo(active, plan.parents);
  }

  IdSet<RuleId> visitedIn(unsigned sweep) const {
    std::vector<RuleId> active;
    if (sweep + 1 == partition.sweeps)
      active = grammar.entries;
    for (StatementId id : equations.statements.ids())
      if (partition.ofStatement[id] == sweep)
        active.push_back(equations.statements[id].rule);
    for (RuleId rule : grammar.rules.ids())
      if (llvm::is_contained(llvm::make_second_range(partition.ofAttribute[rule]), sweep))
        active.push_back(rule);
    return rulesLinkedTo(active, plan.parents) & plan.visited;
  }

  void apply() { plan.watched = applyConstraints(grammar, equations, accepted, plan.operations); }

  IdSet<RuleId> unsweptRules() const {
    IdSet<RuleId> rules(grammar.rules.size());
    for (unsigned sweep = 0; sweep < partition.sweeps; ++sweep)
      for (RuleId rule : numberPasses(equations, plan, partition, sweep).failing)
        rules.insert(rule);
    return rules;
  }
  bool allowsSweeps() const { return unsweptRules().empty(); }
  [[maybe_unused]] bool followsPartition() const {
    bool follows = true;
    for (const RuleOperations& states : plan.operations)
      forEachOperation(states, [&](const PathOperation& operation) {
        if (operation.kind != PathOperation::Kind::Run)
          return;
        unsigned sweep = partition.ofStatement[operation.step.statement];
        for (const Access& access : equations.statements[operation.step.statement].accesses) {
          unsigned written = partition.ofVariable[access.variable];
          follows &= access.writes ? written == sweep : written <= sweep;
        }
      });
    return follows;
  }
  bool allows(const InputOrder* order, SearchDepth depth = SearchDepth::AnyTree) const {
    Dependences dependences = listDependences(grammar, equations, plan.operations,
                                              VisitModel::Exact, plan.watched, order);
    CycleSearch search = searchForCycle(grammar, equations, dependences, depth);
    work += search.trees.size();
    for (const auto& states : dependences)
      for (const std::vector<DependenceArc>& arcs : states)
        work += arcs.size();
    return search.verdict == CycleSearch::Verdict::NoCycle;
  }
  bool hasNoCycle() const {
    return allows(plan.order.statements.empty() && plan.order.sideChains.empty() ? nullptr
                                                                                 : &plan.order);
  }

  /// The guards come first, then as much of the order written as the dependences allow. No other
  /// constraint may break either.
  void planWithOrder(llvm::ArrayRef<SoftConstraint> constraints, Diagnostics& diagnostics) {
    IdSet<StatementId> opaque =
        std::exchange(plan.order.statements, IdSet<StatementId>(equations.statements.size()));
    std::vector<SoftConstraint> guards;
    llvm::copy_if(constraints, std::back_inserter(guards),
                  std::mem_fn(&SoftConstraint::isBetweenStatements));
    accepted.clear();
    acceptMost(guards, &TreePlanner::hasNoCycle);
    guards = accepted;
    apply();
    work = 0;
    auto [essential, largest] = chooseInputOrders(
        grammar, equations, plan.parents, children,
        [&](const InputOrder& order, SearchDepth depth) {
          return work < MostWorkOnOrder && allows(&order, depth);
        },
        diagnostics);
    auto take = [&](const InputOrder& order) {
      plan.order = order;
      accepted = guards;
      acceptMost(listBlockOrder(equations, order), &TreePlanner::hasNoCycle);
      return accepted;
    };
    essential.holdsInEachSweep = true;
    std::vector<SoftConstraint> required = take(largest);
    // Only tasks can keep what is out of order near its place among the effects.
    if (largest.statements != opaque && !equations.traits.isEffect && largest.lateEnds.empty()) {
      std::optional<TreePlan> withLargest;
      if (planSweeps(constraints, required))
        withLargest = plan;
      planSweeps(constraints, take(essential));
      // Fewer sweeps take less code far from its place.
      if (withLargest && countSweeps(*withLargest) < countSweeps(plan))
        plan = std::move(*withLargest);
      if (plan.sweep)
        return;
      plan.order = std::move(largest);
    }
    planTasks(constraints, required);
  }

  void acceptMost(llvm::ArrayRef<SoftConstraint> constraints, Test test) {
    acceptByHalves(constraints, [&](llvm::ArrayRef<SoftConstraint> tried) {
      llvm::append_range(accepted, tried);
      apply();
      if ((this->*test)())
        return true;
      accepted.resize(accepted.size() - tried.size());
      return false;
    });
  }

  /// A constraint mostly affects only its own rule, so all rules are bisected in the same trials.
  void acceptInSweeps(llvm::ArrayRef<SoftConstraint> constraints) {
    std::map<RuleId, std::vector<SoftConstraint>> ofRule;
    for (const SoftConstraint& constraint : constraints)
      ofRule[constraint.guard
                 ? equations.statements[constraint.guard].rule
                 : equations.occurrences[equations.variables[constraint.variable].occurrence].rule]
          .push_back(constraint);
    // What each rule has yet to try, next last.
    std::map<RuleId, std::vector<llvm::ArrayRef<SoftConstraint>>> untried;
    for (const auto& [rule, own] : ofRule)
      untried[rule].emplace_back(own);
    while (!untried.empty()) {
      size_t sure = accepted.size();
      for (const auto& [rule, ranges] : untried)
        llvm::append_range(accepted, ranges.back());
      apply();
      IdSet<RuleId> troubled = unsweptRules();
      accepted.resize(sure);
      std::vector<SoftConstraint> harmless;
      for (auto& [rule, ranges] : untried) {
        llvm::ArrayRef<SoftConstraint> tried = ranges.back();
        ranges.pop_back();
        if (size_t half = tried.size() / 2; !troubled.contains(rule))
          llvm::append_range(harmless, tried);
        else if (half != 0)
          ranges.insert(ranges.end(), {tried.drop_front(half), tried.take_front(half)});
      }
      std::erase_if(untried, [](const auto& each) { return each.second.empty(); });
      acceptMost(harmless, &TreePlanner::allowsSweeps);
    }
  }

  bool planSweeps(llvm::ArrayRef<SoftConstraint> constraints,
                  llvm::ArrayRef<SoftConstraint> required = {}) {
    plan.sweep.reset();
    // A sweep takes no snapshots.
    llvm::ArrayRef<SoftConstraint> needed =
        constraints.take_while([](const SoftConstraint& constraint) {
          return constraint.kind == SoftConstraint::Kind::UpdateInPlace;
        });
    accepted = needed;
    llvm::append_range(accepted, required);
    apply();
    std::variant<Partition, Note> divided = divideIntoSweeps(grammar, equations, plan);
    if (const Note* obstacle = std::get_if<Note>(&divided)) {
      plan.whyNoSweeps = *obstacle;
      return false;
    }
    partition = std::get<Partition>(std::move(divided));
    IdVector<RuleId, std::vector<ChildSwitch>> switches(grammar.rules.size());
    for (RuleId rule : plan.visited.elements()) {
      std::optional<std::vector<ChildSwitch>> found = planChildSwitches(plan.operations[rule]);
      if (!found) {
        plan.whyNoSweeps = {grammar.rules[rule].span, "this rule has too many paths to tell apart"};
        return false;
      }
      switches[rule] = std::move(*found);
    }
    acceptInSweeps(constraints.drop_front(needed.size()));
    apply();
    assert(allowsSweeps() && "each accepted constraint was tried with those before it");
    plan.whyNoSweeps.reset();
    plan.sweep = {partition, {}, std::move(switches)};
    for (unsigned sweep = 0; sweep < partition.sweeps; ++sweep)
      plan.sweep->sweeps.emplace_back(numberPasses(equations, plan, partition, sweep).sweep)
          .visited = visitedIn(sweep);
    assert(followsPartition() && "each value is written in its sweep, and read in no earlier one");
    return true;
  }

  /// Snapshots can stand in for updates in place, so here the order of statements comes first.
  void planTasks(std::vector<SoftConstraint> constraints, llvm::ArrayRef<SoftConstraint> required) {
    std::erase_if(constraints, std::mem_fn(&SoftConstraint::isBetweenStatements));
    accepted = required;
    acceptMost(constraints, &TreePlanner::hasNoCycle);
    apply();
  }

  const Grammar& grammar;
  const Equations& equations;
  RuleLinks children = RuleLinks(grammar.rules.size());
  TreePlan plan;
  Partition partition;
  std::vector<SoftConstraint> accepted;
  /// Of all searches for cycles so far.
  mutable size_t work = 0;
};

} // namespace

llvm::SmallVector<unsigned, 2> SweepPlan::sweepsOf(RuleId rule) const {
  llvm::SmallVector<unsigned, 2> found;
  for (auto [number, sweep] : llvm::enumerate(sweeps))
    if (sweep.visited.contains(rule))
      found.push_back(number);
  return found;
}

TreePlan scheduleOverTree(const Grammar& grammar, const Equations& equations,
                          Diagnostics& diagnostics) {
  return TreePlanner(grammar, equations).run(diagnostics);
}

} // namespace anoa
