#include "anoa/Semantics/Dependences.h"

#include "anoa/rt/scan/lexeme.h"

namespace anoa {
namespace {

using rt::Op;
using rt::Role;

class DependenceLister {
public:
  DependenceLister(const Grammar& grammar, const Equations& equations, VisitModel model,
                   const IdSet<AttributeId>& watched, const InputOrder* order)
      : grammar(grammar), equations(equations), model(model), watched(watched), order(order) {
    if (!order)
      return;
    chains.push_back(order);
    llvm::append_range(chains, llvm::make_pointer_range(order->sideChains));
  }

  std::vector<DependenceOp> lower(const OperationArc& arc) {
    for (const PathOperation& each : arc.operations) {
      operation = &each;
      switch (each.kind) {
      case PathOperation::Kind::Run: run(equations.statements[each.step.statement]); break;
      case PathOperation::Kind::Symbol: symbol(); break;
      case PathOperation::Kind::Close: close(); break;
      }
    }
    for (size_t chain = 0; arc.isExit() && chain < chains.size(); ++chain)
      add(Op::link, TurnPoints(chain).latest, TurnPoints(chain).after);
    return std::exchange(ops, {});
  }

private:
  static uint32_t at(Role role, VariableId variable) { return rt::point(role, variable.index()); }
  /// Under OneSweep its port stands for the results of the left side; under LeftToRight its current
  /// value is the latest visit.
  VariableId ruleItself() const { return VariableId(equations.variables.size()); }

  void add(Op op, uint32_t a = 0, uint32_t b = 0, VariableId about = {}) {
    ops.push_back({op, a, b, operation, about});
  }
  void await(Role role, VariableId variable) {
    add(Op::link, at(role, variable), rt::task_point, variable);
  }
  bool isWatched(VariableId id) const {
    AttributeId attribute = equations.variables[id].attribute;
    return attribute && watched.contains(attribute);
  }
  bool isOfLeftSide(VariableId id) const {
    return equations.occurrences[equations.variables[id].occurrence].isLeftSide();
  }
  bool isGiven(VariableId id) const {
    return equations.variables[id].kind == Variable::Kind::Given;
  }

  bool awaitsAsStop(size_t chain, const Traits& traits) const {
    return chain == 0 && order->holdsStops && traits.mayStop;
  }
  void awaitTurn(const TurnPoints& turn, uint32_t waiter) {
    add(Op::link, turn.before, waiter);
    add(Op::link, turn.latest, waiter);
  }
  void takeTurnOfChild(const TurnPoints& turn) {
    awaitTurn(turn, turn.beforeChild);
    add(Op::start);
    add(Op::link, turn.latest, rt::task_point);
    add(Op::link, turn.afterChild, rt::task_point);
    add(Op::become, turn.latest);
    for (uint32_t point : {rt::task_point, turn.beforeChild, turn.afterChild})
      add(Op::forget, point);
  }

  void awaitLatest(VariableId variable) {
    if (isGiven(variable))
      await(Role::port, variable);
    await(Role::current, variable);
  }

  void takeSnapshot(VariableId variable, size_t index) {
    uint32_t attribute = equations.variables[variable].attribute.index();
    uint32_t copy = snapshotVariable(equations, index);
    add(Op::start, 0, 0, variable);
    add(Op::forget, rt::point(Role::cell, copy));
    add(Op::operand, copy, attribute);
    add(Op::operand, variable.index(), attribute);
    awaitLatest(variable);
    add(Op::link, rt::task_point, at(Role::readers, variable));
    add(Op::become, rt::point(Role::snapshot, index));
  }

  void awaitAccess(const Access& access, size_t index) {
    VariableId variable = access.variable;
    AccessMask bit = accessBit(index);
    AttributeId attribute = equations.variables[variable].attribute;
    if (!attribute) {
      if (isOfLeftSide(variable))
        add(Op::locate_self, variable.index());
      return add(Op::operand, variable.index(), rt::none);
    }
    if (operation->snapshots & bit) {
      add(Op::operand, snapshotVariable(equations, index), attribute.index());
      add(Op::link, rt::point(Role::snapshot, index), rt::task_point);
      return add(Op::forget, rt::point(Role::snapshot, index));
    }
    add(Op::operand, variable.index(), attribute.index());
    if (operation->step.readsFinal & bit)
      await(Role::port, variable);
    else if (!(operation->step.defines & bit))
      awaitLatest(variable);
    if (model == VisitModel::OneSweep && operation->readsResult & bit)
      add(Op::link, at(Role::port, ruleItself()), rt::task_point, variable);
    if (operation->destroys & bit) {
      await(Role::readers, variable);
      // The early readers of a collection go before a move, and after an update.
      if ((isGiven(variable) && !isOfLeftSide(variable)) ||
          (equations.collectionOf(variable) && !access.writes))
        await(Role::released, variable);
      add(Op::forget, at(Role::readers, variable));
    }
  }

  void run(const Statement& statement) {
    for (auto [index, access] : llvm::enumerate(statement.accesses))
      if (operation->snapshots & accessBit(index))
        takeSnapshot(access.variable, index);
    add(Op::start);
    for (auto [index, chain] : llvm::enumerate(chains)) {
      bool isMember = chain->statements.contains(operation->step.statement);
      if (isMember || awaitsAsStop(index, statement.traits))
        awaitTurn(TurnPoints(index), rt::task_point);
      if (isMember)
        add(Op::become, TurnPoints(index).latest);
    }
    for (StatementId guard : operation->guards)
      add(Op::link, rt::point(Role::guard, guard.index()), rt::task_point);
    for (auto [index, access] : llvm::enumerate(statement.accesses))
      awaitAccess(access, index);

    for (auto [index, access] : llvm::enumerate(statement.accesses)) {
      if (access.writes) {
        add(Op::become, at(Role::current, access.variable));
      } else if (isWatched(access.variable) && !(operation->snapshots & accessBit(index))) {
        bool isFinal = operation->step.readsFinal & accessBit(index);
        // What uses up a final value is its last reader, for which none waits.
        if (isFinal && operation->destroys & accessBit(index))
          continue;
        uint32_t readers = at(isFinal ? Role::released : Role::readers, access.variable);
        add(Op::link, rt::task_point, readers);
        if (operation->shares)
          add(Op::link, at(Role::released, statement.accesses[0].variable), readers);
      }
    }
    // The next round of a loop gets a local of its own.
    if (statement.endsLocal)
      for (Role role : {Role::cell, Role::current})
        add(Op::forget, at(role, statement.accesses.front().variable));
    if (operation->isGuard)
      add(Op::become, rt::point(Role::guard, operation->step.statement.index()));
    add(Op::forget, rt::task_point);
  }

  void symbol() {
    for (VariableId variable : equations.occurrences[operation->occurrence].variables)
      if (!equations.variables[variable].attribute)
        add(Op::locate_child, variable.index());
    if (operation->symbol.isToken())
      return;
    if (model != VisitModel::Exact)
      return visitAtOnce(grammar.rules[operation->symbol.rule()]);
    add(Op::enter);
    for (AttributeId attribute : attributesOfRule(grammar, operation->symbol.rule()))
      add(Op::pass, equations.variableOf(operation->occurrence, attribute).index(),
          attribute.index());
    RuleId child = operation->symbol.rule();
    for (auto [index, chain] : llvm::enumerate(chains))
      if (chain->rules.contains(child) || awaitsAsStop(index, equations.traitsWithin[child]))
        takeTurnOfChild(TurnPoints(index));
  }

  void visitAtOnce(const Rule& child) {
    if (equations.occurrences[operation->occurrence].variables.empty())
      return;
    add(Op::start);
    for (AttributeId attribute : child.inherited)
      await(Role::port, equations.variableOf(operation->occurrence, attribute));
    if (model == VisitModel::LeftToRight) {
      add(Op::link, at(Role::current, ruleItself()), rt::task_point);
      add(Op::become, at(Role::current, ruleItself()));
    } else {
      add(Op::link, rt::task_point, at(Role::port, ruleItself()));
    }
    for (AttributeId attribute : child.synthesized)
      if (VariableId variable = equations.variableOf(operation->occurrence, attribute))
        add(Op::link, rt::task_point, at(Role::port, variable));
    add(Op::forget, rt::task_point);
  }

  void close() {
    const Occurrence& occurrence = equations.occurrences[operation->occurrence];
    for (VariableId variable : occurrence.variables) {
      Variable::Kind kind = equations.variables[variable].kind;
      bool isDefined = kind == Variable::Kind::Defined;
      if (isDefined || kind == Variable::Kind::Collected)
        add(Op::link, at(Role::current, variable), at(Role::port, variable), variable);
      if (isWatched(variable) && (isDefined || (occurrence.isLeftSide() && isGiven(variable))))
        add(Op::link, at(Role::readers, variable), at(Role::released, variable));
      if (occurrence.isLeftSide())
        continue;
      add(Op::forget, at(Role::cell, variable));
      if (equations.variables[variable].attribute)
        for (Role role : {Role::port, Role::current})
          add(Op::forget, at(role, variable));
      if (isWatched(variable))
        for (Role role : {Role::released, Role::readers})
          add(Op::forget, at(role, variable));
    }
  }

  const Grammar& grammar;
  const Equations& equations;
  VisitModel model;
  const IdSet<AttributeId>& watched;
  const InputOrder* order;
  /// The main one first.
  std::vector<const OrderChain*> chains;
  const PathOperation* operation = nullptr;
  std::vector<DependenceOp> ops;
};

} // namespace

Dependences listDependences(const Grammar& grammar, const Equations& equations,
                            const Operations& operations, VisitModel model,
                            const IdSet<AttributeId>& watched, const InputOrder* order) {
  DependenceLister lister(grammar, equations, model, watched, order);
  Dependences dependences(operations.size());
  for (RuleId rule : operations.ids())
    for (const std::vector<OperationArc>& arcs : operations[rule]) {
      std::vector<DependenceArc>& lowered = dependences[rule].emplace_back();
      for (const OperationArc& arc : arcs)
        lowered.push_back({&arc, lister.lower(arc)});
    }
  return dependences;
}

} // namespace anoa
