#include "Wishes.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"

#include <set>

namespace anoa {
namespace {

/// A pointer or a built-in number, which is as cheap to copy as to move or to share.
bool isScalarType(llvm::StringRef type) {
  if (type.rtrim().ends_with("*"))
    return true;
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(type, words);
  return llvm::all_of(words, [](llvm::StringRef word) {
    word.consume_front("std::");
    return llvm::is_contained({"bool", "char", "short", "int", "long", "signed", "unsigned",
                               "float", "double", "size_t", "int32_t", "uint32_t", "int64_t",
                               "uint64_t"},
                              word);
  });
}

/// Whether the statement has `std::move($x.a)` for this access.
bool movesByHand(const Statement& statement, size_t access) {
  for (size_t i = 1; i < statement.fragments.size(); ++i) {
    const Fragment& fragment = statement.fragments[i];
    llvm::StringRef before = llvm::StringRef(statement.fragments[i - 1].text).rtrim();
    if (fragment.kind == Fragment::Kind::Value && fragment.access == access &&
        before.consume_back("(") && before.rtrim().ends_with("move"))
      return true;
  }
  return false;
}

template <class AllEvents, class Visit>
void forEachRun(AllEvents& events, const Equations& equations, Visit visit) {
  for (auto& states : events)
    forEachEvent(states, [&](auto& event) {
      if (event.kind == PathEvent::Kind::Run)
        visit(event, equations.statements[event.step.statement]);
    });
}

IdSet<VariableId> updatedVariables(const Equations& equations, const Events& events) {
  IdSet<VariableId> updated(equations.variables.size());
  forEachRun(events, equations, [&](const PathEvent& event, const Statement& statement) {
    for (auto [index, access] : llvm::enumerate(statement.accesses))
      if (access.writes && !(event.step.defines & accessBit(index)))
        updated.insert(access.variable);
  });
  return updated;
}

bool isHandedDown(const Equations& equations, VariableId id) {
  const Variable& variable = equations.variables[id];
  return variable.kind == Variable::Kind::Defined && !equations.places[variable.place].isLeftSide();
}

bool isReceived(const Equations& equations, VariableId id) {
  const Variable& variable = equations.variables[id];
  return variable.kind == Variable::Kind::Given && equations.places[variable.place].isLeftSide();
}

class Granter {
public:
  Granter(const Grammar& grammar, const Equations& equations, llvm::ArrayRef<Wish> wishes,
          Events& events)
      : grammar(grammar), equations(equations), events(events),
        updated(updatedVariables(equations, events)), snapshotted(updated), lent(updated.bound()),
        movable(updated.bound()), insisting(updated.bound()), watched(grammar.attributes.size()) {
    for (const Wish& wish : wishes) {
      switch (wish.kind) {
      case Wish::Kind::UpdateInPlace: snapshotted.erase(wish.variable); break;
      case Wish::Kind::Guard: guardsOf[wish.follower].push_back(wish.guard); break;
      case Wish::Kind::Lend: lent.insert(wish.variable); break;
      case Wish::Kind::Move: movable.insert(wish.variable); break;
      }
    }
    lent -= snapshotted;
    movable -= snapshotted;
  }

  IdSet<AttributeId> run() {
    for (const Statement& statement : equations.statements)
      for (auto [index, access] : llvm::enumerate(statement.accesses))
        if (isReceived(equations, access.variable) && movesByHand(statement, index))
          insisting.insert(access.variable);
    keepBorrowedValues();
    forEachRun(events, equations,
               [&](PathEvent& event, const Statement& statement) { decide(event, statement); });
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
    for (ExprId expr : equations.places[variable.place].symbols)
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

  bool givesAway(const PathEvent& event, const Statement& statement, size_t index) const {
    return event.lastReads & accessBit(index) &&
           movable.contains(statement.accesses[index].variable);
  }

  /// A rule may move an inherited value only if no parent, anywhere, still needs it.
  void keepBorrowedValues() {
    std::vector<VariableId> borrowed;
    llvm::DenseMap<VariableId, std::vector<VariableId>> passedOn;
    forEachRun(events, equations, [&](const PathEvent& event, const Statement& statement) {
      for (const Access& access : statement.accesses)
        if (!access.writes && isHandedDown(equations, access.variable))
          llvm::append_range(borrowed, receiversOf(access.variable));
      if (canShare(statement))
        for (VariableId receiver : receiversOf(statement.accesses[0].variable))
          if (!insisting.contains(receiver))
            (givesAway(event, statement, 1) ? passedOn[statement.accesses[1].variable] : borrowed)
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

  void decide(PathEvent& event, const Statement& statement) {
    event.moves = event.destroys = event.snapshots = 0;
    event.guards = guardsOf.lookup(event.step.statement);
    for (auto [index, access] : llvm::enumerate(statement.accesses)) {
      AccessMask bit = accessBit(index);
      bool isLast = access.writes ? event.lastReads & bit : givesAway(event, statement, index);
      if (isLast && access.isMovable)
        event.moves |= bit;
      if (access.writes ? !(event.step.defines & bit)
                        : isLast && (access.isMovable || movesByHand(statement, index)))
        event.destroys |= bit;
      if (!access.writes && snapshotted.contains(access.variable) && !(event.step.readsFinal & bit))
        event.snapshots |= bit;
      if (event.destroys & bit)
        watched.insert(equations.variables[access.variable].attribute);
    }
    // A rule that moves the value by hand gets a copy, unless it can have the original.
    auto insists = [&](VariableId receiver) { return insisting.contains(receiver); };
    event.shares = canShare(statement) &&
                   (givesAway(event, statement, 1) ||
                    llvm::none_of(receiversOf(statement.accesses[0].variable), insists));
    if (event.shares)
      loans.emplace(equations.variables[statement.accesses[1].variable].attribute,
                    equations.variables[statement.accesses[0].variable].attribute);
  }

  const Grammar& grammar;
  const Equations& equations;
  Events& events;
  IdSet<VariableId> updated;
  IdSet<VariableId> snapshotted;
  IdSet<VariableId> lent;
  IdSet<VariableId> movable;
  IdSet<VariableId> insisting;
  IdSet<AttributeId> watched;
  llvm::DenseMap<StatementId, llvm::SmallVector<StatementId, 1>> guardsOf;
  std::set<std::pair<AttributeId, AttributeId>> loans;
};

} // namespace

std::vector<Wish> listWishes(const Grammar& grammar, const Equations& equations,
                             const Events& events) {
  std::set<Wish> wishes;
  IdSet<VariableId> updated = updatedVariables(equations, events);
  for (VariableId variable : updated.elements())
    wishes.insert({Wish::Kind::UpdateInPlace, {}, variable});

  std::vector<StatementId> guards;
  for (StatementId id : equations.statements.ids()) {
    const Statement& statement = equations.statements[id];
    if (!guards.empty() && equations.statements[guards.back()].block != statement.block)
      guards.clear();
    for (StatementId guard : guards)
      wishes.insert({Wish::Kind::Guard,
                     {statement.traits.guards, id.index() - guard.index()},
                     {},
                     guard,
                     id});
    if (statement.traits.guards)
      guards.push_back(id);

    for (auto [index, access] : llvm::enumerate(statement.accesses)) {
      AttributeId attribute = equations.variables[access.variable].attribute;
      if (!attribute || access.writes || isScalarType(grammar.attributes[attribute].type.text))
        continue;
      if (access.isMovable || movesByHand(statement, index))
        wishes.insert({Wish::Kind::Move, {}, access.variable});
      if (statement.isCopy && isHandedDown(equations, statement.accesses[0].variable))
        wishes.insert({Wish::Kind::Lend, {}, access.variable});
    }
  }
  return {wishes.begin(), wishes.end()};
}

IdSet<AttributeId> grantWishes(const Grammar& grammar, const Equations& equations,
                               llvm::ArrayRef<Wish> wishes, Events& events) {
  return Granter(grammar, equations, wishes, events).run();
}

} // namespace anoa
