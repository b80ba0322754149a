#include "anoa/Semantics/Operations.h"

#include "StepOrder.h"
#include "anoa/Support/Digraph.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SparseBitVector.h"

#include <set>

namespace anoa {
namespace {

using LiveSet = llvm::SparseBitVector<>;

/// Turns what is live after an operation into what is live before it.
using Transfer = llvm::function_ref<void(PathOperation&, LiveSet&)>;

LiveSet liveAfter(const std::vector<LiveSet>& live, const OperationArc& arc) {
  return arc.isExit() ? LiveSet() : live[arc.target];
}

/// What is live at each state. The last call of `transfer` on each operation sees the final
/// solution.
std::vector<LiveSet> solveLiveness(RuleOperations& states, Transfer transfer) {
  std::vector<LiveSet> live(states.size());
  std::vector<std::vector<uint32_t>> sources(states.size());
  Digraph::Edges edges;
  for (auto [state, arcs] : llvm::enumerate(states))
    for (const OperationArc& arc : arcs)
      if (!arc.isExit()) {
        sources[arc.target].push_back(state);
        edges.emplace_back(state, arc.target);
      }
  // Later states come first, so that one outside a loop is visited once.
  std::vector<uint32_t> parts = Digraph(states.size(), edges).components().of;
  std::set<std::pair<uint32_t, uint32_t>> work;
  for (auto [state, part] : llvm::enumerate(parts))
    work.emplace(part, state);
  while (!work.empty()) {
    uint32_t state = work.begin()->second;
    work.erase(work.begin());
    bool grew = false;
    for (OperationArc& arc : states[state]) {
      LiveSet here = liveAfter(live, arc);
      for (PathOperation& operation : llvm::reverse(arc.operations))
        transfer(operation, here);
      grew |= live[state] |= here;
    }
    if (grew)
      for (uint32_t source : sources[state])
        work.emplace(parts[source], source);
  }
  return live;
}

class OperationLister {
public:
  OperationLister(const Grammar& grammar, const Equations& equations, RuleId rule)
      : grammar(grammar), equations(equations), paths(equations.paths[rule]) {}

  RuleOperations run() {
    for (const std::vector<PathArc>& arcs : paths.states) {
      states.emplace_back();
      for (const PathArc& arc : arcs)
        states.back().push_back(convert(arc));
    }
    if (paths.hasSteps) {
      closeOccurrences();
      findLastReads();
      findPartialReads();
      findResultReads();
    }
    return std::move(states);
  }

private:
  static PathOperation closing(OccurrenceId occurrence) {
    return {PathOperation::Kind::Close, {}, occurrence};
  }

  llvm::ArrayRef<Access> accessesOf(const PathOperation& operation) const {
    if (operation.kind != PathOperation::Kind::Run)
      return {};
    return equations.statements[operation.step.statement].accesses;
  }

  OperationArc convert(const PathArc& path) const {
    OperationArc arc{
        {}, path.symbol ? grammar.exprs[path.symbol].symbol : EndOfChildren, path.target};
    for (const PathStep& step : orderSteps(equations, path.steps))
      arc.operations.push_back({PathOperation::Kind::Run, step});
    if (path.symbol) {
      OccurrenceId occurrence = equations.occurrenceOf[path.symbol];
      if (arc.symbol.isRule() || !equations.occurrences[occurrence].variables.empty())
        arc.operations.push_back({PathOperation::Kind::Symbol, {}, occurrence, arc.symbol});
    }
    return arc;
  }

  /// The occurrence that gets a new instance, if any.
  OccurrenceId begunBy(const PathOperation& operation) const {
    if (operation.kind == PathOperation::Kind::Symbol)
      return operation.occurrence;
    if (operation.kind != PathOperation::Kind::Run ||
        !equations.statements[operation.step.statement].startsCollection)
      return {};
    return equations.variables[accessesOf(operation).front().variable].occurrence;
  }

  /// An occurrence is live from its symbol to the last use of that instance.
  void closeOccurrences() {
    std::vector<PathOperation> reversed;
    auto transfer = [&](PathOperation& operation, LiveSet& live) {
      if (OccurrenceId begun = begunBy(operation)) {
        if (!live.test(begun.index()) && !equations.occurrences[begun].variables.empty())
          reversed.push_back(closing(begun));
        live.reset(begun.index());
        return;
      }
      for (auto [k, access] : llvm::enumerate(accessesOf(operation))) {
        OccurrenceId occurrence = equations.variables[access.variable].occurrence;
        if (occurrence != paths.leftSide && !(operation.step.ahead & accessBit(k)) &&
            live.test_and_set(occurrence.index()))
          reversed.push_back(closing(occurrence));
      }
    };
    std::vector<LiveSet> live = solveLiveness(states, [&](PathOperation& operation, LiveSet& here) {
      transfer(operation, here);
      reversed.clear();
    });
    for (auto [state, arcs] : llvm::enumerate(states))
      for (OperationArc& arc : arcs) {
        reversed.clear();
        if (arc.isExit())
          reversed.push_back(closing(paths.leftSide));
        LiveSet here = liveAfter(live, arc);
        for (PathOperation& operation : llvm::reverse(arc.operations)) {
          transfer(operation, here);
          reversed.push_back(operation);
        }
        for (unsigned occurrence : live[state] - here)
          reversed.push_back(closing(OccurrenceId(occurrence)));
        arc.operations.assign(reversed.rbegin(), reversed.rend());
      }
  }

  void findLastReads() {
    solveLiveness(states, [&](PathOperation& operation, LiveSet& live) {
      if (operation.kind == PathOperation::Kind::Close)
        for (VariableId variable : equations.occurrences[operation.occurrence].variables) {
          if (equations.variables[variable].kind == Variable::Kind::Defined)
            live.set(variable.index());
          else
            live.reset(variable.index());
        }
      operation.lastReads = 0;
      for (auto [k, access] : llvm::enumerate(accessesOf(operation))) {
        unsigned variable = access.variable.index();
        // An early read of a collection comes after all additions, but before the later reads.
        bool isAddition = k == 0 && equations.statements[operation.step.statement].addsToCollection;
        if (!equations.variables[access.variable].attribute || isAddition ||
            (operation.step.readsFinal & accessBit(k) && !access.isEarly))
          continue;
        if (access.reads && (access.writes || !live.test(variable)))
          operation.lastReads |= accessBit(k);
        if (access.usesOldValue() && !(operation.step.defines & accessBit(k)))
          live.set(variable);
        else
          live.reset(variable);
      }
    });
  }

  void findPartialReads() {
    solveLiveness(states, [&](PathOperation& operation, LiveSet& willWrite) {
      if (operation.kind == PathOperation::Kind::Close)
        for (VariableId variable : equations.occurrences[operation.occurrence].variables)
          willWrite.reset(variable.index());
      for (auto [k, access] : llvm::enumerate(accessesOf(operation))) {
        if (access.writes)
          willWrite.set(access.variable.index());
        if (willWrite.test(access.variable.index()))
          operation.readsPartial |= accessBit(k) & ~operation.step.readsFinal;
      }
    });
  }

  /// A statement that reads a partial value on some path reads a local on all of them, so that the
  /// last round of a loop is no different from the others.
  void findResultReads() {
    llvm::DenseMap<StatementId, AccessMask> readsPartial;
    forEachOperation(states, [&](const PathOperation& operation) {
      if (operation.kind == PathOperation::Kind::Run)
        readsPartial[operation.step.statement] |= operation.readsPartial;
    });
    forEachOperation(states, [&](PathOperation& operation) {
      for (auto [k, access] : llvm::enumerate(accessesOf(operation)))
        if (isResult(access.variable))
          operation.readsResult |= accessBit(k) & (operation.step.readsFinal |
                                                   ~readsPartial.lookup(operation.step.statement));
    });
  }

  bool isResult(VariableId id) const {
    const Variable& variable = equations.variables[id];
    return variable.occurrence == paths.leftSide && variable.kind == Variable::Kind::Defined;
  }

  const Grammar& grammar;
  const Equations& equations;
  const RulePaths& paths;
  RuleOperations states;
};

} // namespace

Operations listOperations(const Grammar& grammar, const Equations& equations) {
  Operations operations;
  for (RuleId rule : grammar.rules.ids())
    operations.add(OperationLister(grammar, equations, rule).run());
  return operations;
}

std::vector<AttributeId> attributesOfRule(const Grammar& grammar, RuleId rule) {
  std::vector<AttributeId> attributes = grammar.rules[rule].inherited;
  llvm::append_range(attributes, grammar.rules[rule].synthesized);
  return attributes;
}

ExprId alternativeOf(const Grammar& grammar, const Equations& equations, OccurrenceId id) {
  const Occurrence& occurrence = equations.occurrences[id];
  ExprId body = grammar.rules[occurrence.rule].body;
  if (!body || occurrence.isLeftSide())
    return {};
  ExprId expr = occurrence.symbols.front();
  while (equations.parentOf[expr] != body)
    expr = equations.parentOf[expr];
  return expr;
}

} // namespace anoa
