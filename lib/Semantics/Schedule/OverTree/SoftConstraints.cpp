#include "SoftConstraints.h"

#include "llvm/ADT/DenseMap.h"

#include <set>

namespace anoa {
namespace {

/// Whether the statement has `std::move($x.a)` for this access.
bool movesByHand(const Statement& statement, size_t access) {
  for (size_t i = 1; i < statement.fragments.size(); ++i) {
    const Fragment& fragment = statement.fragments[i];
    llvm::StringRef before = llvm::StringRef(statement.fragments[i - 1].text).rtrim();
    if (fragment.isValue() && fragment.access == access && before.consume_back("(") &&
        before.rtrim().ends_with("move"))
      return true;
  }
  return false;
}

template <class AllOperations, class Visit>
void forEachRun(AllOperations& operations, const Equations& equations, Visit visit) {
  for (auto& states : operations)
    forEachOperation(states, [&](auto& operation) {
      if (operation.kind == PathOperation::Kind::Run)
        visit(operation, equations.statements[operation.step.statement]);
    });
}

IdSet<VariableId> updatedVariables(const Equations& equations, const Operations& operations) {
  IdSet<VariableId> updated(equations.variables.size());
  forEachRun(operations, equations,
             [&](const PathOperation& operation, const Statement& statement) {
               for (auto [index, access] : llvm::enumerate(statement.accesses))
                 if (access.writes && !(operation.step.defines & accessBit(index)))
                   updated.insert(access.variable);
             });
  return updated;
}

bool isHandedDown(const Equations& equations, VariableId id) {
  const Variable& variable = equations.variables[id];
  return variable.kind == Variable::Kind::Defined &&
         !equations.occurrences[variable.occurrence].isLeftSide();
}

bool isReceived(const Equations& equations, VariableId id) {
  const Variable& variable = equations.variables[id];
  return variable.kind == Variable::Kind::Given &&
         equations.occurrences[variable.occurrence].isLeftSide();
}

class ConstraintApplier {
public:
  ConstraintApplier(const Grammar& grammar, const Equations& equations,
                    llvm::ArrayRef<SoftConstraint> constraints, Operations& operations)
      : grammar(grammar), equations(equations), operations(operations),
        updated(updatedVariables(equations, operations)), snapshotted(updated),
        lent(updated.bound()), movable(updated.bound()), movedByHand(updated.bound()),
        watched(equations.attributes.size()) {
    for (const SoftConstraint& constraint : constraints) {
      switch (constraint.kind) {
      case SoftConstraint::Kind::UpdateInPlace: snapshotted.erase(constraint.variable); break;
      case SoftConstraint::Kind::Guard:
      case SoftConstraint::Kind::Order:
        if (!llvm::is_contained(guardsOf[constraint.follower], constraint.guard))
          guardsOf[constraint.follower].push_back(constraint.guard);
        guards.insert(constraint.guard);
        break;
      case SoftConstraint::Kind::Lend: lent.insert(constraint.variable); break;
      case SoftConstraint::Kind::Move: movable.insert(constraint.variable); break;
      }
    }
    lent -= snapshotted;
    movable -= snapshotted;
  }

  IdSet<AttributeId> run() {
    for (const Statement& statement : equations.statements)
      for (auto [index, access] : llvm::enumerate(statement.accesses))
        if (isReceived(equations, access.variable) && movesByHand(statement, index))
          movedByHand.insert(access.variable);
    keepBorrowedValues();
    forEachRun(operations, equations, [&](PathOperation& operation, const Statement& statement) {
      decide(operation, statement);
    });
    // Whoever waits for the readers of a value waits for those that it was lent to as well.
    for (bool grew = true; grew;) {
      grew = false;
      for (auto [source, target] : loans)
        if (watched.contains(source) && !watched.contains(target)) {
          watched.insert(target);
          grew = true;
        }
    }
    return watched;
  }

private:
  /// A child's inherited attribute, as each rule that the child can be sees it.
  llvm::SmallVector<VariableId, 1> receiversOf(VariableId id) const {
    const Variable& variable = equations.variables[id];
    llvm::SmallVector<VariableId, 1> receivers;
    for (ExprId expr : equations.occurrences[variable.occurrence].symbols)
      if (Symbol symbol = grammar.exprs[expr].symbol; symbol.isRule())
        if (VariableId receiver =
                equations.variableOf(equations.paths[symbol.rule()].leftSide, variable.attribute))
          receivers.push_back(receiver);
    return receivers;
  }

  bool canShare(const Statement& statement) const {
    return statement.isCopy && lent.contains(statement.accesses[1].variable) &&
           isHandedDown(equations, statement.accesses[0].variable) &&
           !updated.contains(statement.accesses[0].variable);
  }

  bool givesAway(const PathOperation& operation, const Statement& statement, size_t index) const {
    return operation.lastReads & accessBit(index) &&
           movable.contains(statement.accesses[index].variable);
  }

  /// A rule may move an inherited value only if no parent, anywhere, still needs it.
  void keepBorrowedValues() {
    std::vector<VariableId> borrowed;
    llvm::DenseMap<VariableId, std::vector<VariableId>> passedOn;
    forEachRun(
        operations, equations, [&](const PathOperation& operation, const Statement& statement) {
          for (const Access& access : statement.accesses)
            if (!access.writes && isHandedDown(equations, access.variable))
              llvm::append_range(borrowed, receiversOf(access.variable));
          if (canShare(statement))
            for (VariableId receiver : receiversOf(statement.accesses[0].variable))
              if (!movedByHand.contains(receiver))
                (givesAway(operation, statement, 1) ? passedOn[statement.accesses[1].variable]
                                                    : borrowed)
                    .push_back(receiver);
        });
    while (!borrowed.empty()) {
      VariableId variable = borrowed.back();
      borrowed.pop_back();
      if (movable.contains(variable))
        llvm::append_range(borrowed, passedOn.lookup(variable));
      movable.erase(variable);
    }
  }

  void decide(PathOperation& operation, const Statement& statement) {
    operation.moves = operation.destroys = operation.snapshots = 0;
    operation.guards = guardsOf.lookup(operation.step.statement);
    operation.isGuard = guards.contains(operation.step.statement);
    for (auto [index, access] : llvm::enumerate(statement.accesses)) {
      AccessMask bit = accessBit(index);
      bool isLast =
          access.writes ? operation.lastReads & bit : givesAway(operation, statement, index);
      if (isLast && access.isMovable)
        operation.moves |= bit;
      if (access.writes ? !(operation.step.defines & bit)
                        : isLast && (access.isMovable || movesByHand(statement, index)))
        operation.destroys |= bit;
      if (!access.writes && snapshotted.contains(access.variable) &&
          !(operation.step.readsFinal & bit))
        operation.snapshots |= bit;
      if (operation.destroys & bit)
        watched.insert(equations.variables[access.variable].attribute);
    }
    // A rule that moves the value by hand gets a copy, unless it can have the original.
    auto movesItByHand = [&](VariableId receiver) { return movedByHand.contains(receiver); };
    operation.shares = canShare(statement) &&
                       (givesAway(operation, statement, 1) ||
                        llvm::none_of(receiversOf(statement.accesses[0].variable), movesItByHand));
    if (operation.shares)
      loans.emplace(equations.variables[statement.accesses[1].variable].attribute,
                    equations.variables[statement.accesses[0].variable].attribute);
  }

  const Grammar& grammar;
  const Equations& equations;
  Operations& operations;
  IdSet<VariableId> updated;
  IdSet<VariableId> snapshotted;
  IdSet<VariableId> lent;
  IdSet<VariableId> movable;
  IdSet<VariableId> movedByHand;
  IdSet<AttributeId> watched;
  llvm::DenseMap<StatementId, llvm::SmallVector<StatementId, 1>> guardsOf;
  std::set<StatementId> guards;
  std::set<std::pair<AttributeId, AttributeId>> loans;
};

} // namespace

std::vector<SoftConstraint> listSoftConstraints(const Equations& equations,
                                                const Operations& operations) {
  std::set<SoftConstraint> constraints;
  IdSet<VariableId> updated = updatedVariables(equations, operations);
  for (VariableId variable : updated.elements())
    constraints.insert({SoftConstraint::Kind::UpdateInPlace, {}, variable});

  std::vector<StatementId> guards;
  for (StatementId id : equations.statements.ids()) {
    const Statement& statement = equations.statements[id];
    if (!guards.empty() && equations.statements[guards.back()].block != statement.block)
      guards.clear();
    for (StatementId guard : guards)
      constraints.insert({SoftConstraint::Kind::Guard,
                          {statement.traits.guards, id.index() - guard.index()},
                          {},
                          guard,
                          id});
    if (statement.traits.guards)
      guards.push_back(id);

    for (auto [index, access] : llvm::enumerate(statement.accesses)) {
      const Variable& variable = equations.variables[access.variable];
      if (!variable.attribute || access.writes)
        continue;
      // A child that may change the value, or keep its address, must get the same under all plans.
      if (equations.scalars.contains(variable.attribute) && !variable.isExposed)
        continue;
      if (access.isMovable || movesByHand(statement, index))
        constraints.insert({SoftConstraint::Kind::Move, {}, access.variable});
      if (statement.isCopy && isHandedDown(equations, statement.accesses[0].variable))
        constraints.insert({SoftConstraint::Kind::Lend, {}, access.variable});
    }
  }
  return {constraints.begin(), constraints.end()};
}

std::vector<SoftConstraint> listBlockOrder(const Equations& equations, const InputOrder& order) {
  std::vector<SoftConstraint> constraints;
  llvm::DenseMap<ExprId, StatementId> latest;
  for (StatementId id : equations.statements.ids()) {
    const Statement& statement = equations.statements[id];
    if (!statement.block || !statement.traits.isOpaque)
      continue;
    StatementId earlier = std::exchange(latest[statement.block], id);
    if (earlier && !(order.statements.contains(earlier) && order.statements.contains(id)))
      constraints.push_back({SoftConstraint::Kind::Order, {}, {}, earlier, id});
  }
  return constraints;
}

IdSet<AttributeId> applyConstraints(const Grammar& grammar, const Equations& equations,
                                    llvm::ArrayRef<SoftConstraint> constraints,
                                    Operations& operations) {
  return ConstraintApplier(grammar, equations, constraints, operations).run();
}

} // namespace anoa
