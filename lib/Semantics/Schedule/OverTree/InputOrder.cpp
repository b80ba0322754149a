#include "InputOrder.h"

#include "../../Equations/Reordering.h"
#include "Bisection.h"

#include <map>
#include <tuple>

namespace anoa {
namespace {

using Statements = std::vector<StatementId>;

/// Each makes the search for cycles slower.
constexpr size_t MostSideChains = 12;

OrderChain chainOf(const Equations& equations, const RuleLinks& parents,
                   llvm::ArrayRef<StatementId> members) {
  OrderChain order{IdSet<StatementId>(equations.statements.size())};
  std::vector<RuleId> rules;
  for (StatementId id : members) {
    order.statements.insert(id);
    rules.push_back(equations.statements[id].rule);
  }
  order.rules = rulesLinkedTo(std::move(rules), parents);
  return order;
}

Statements statementsWith(const Equations& equations, bool Traits::* trait) {
  Statements found;
  for (StatementId id : equations.statements.ids())
    if (equations.statements[id].traits.*trait)
      found.push_back(id);
  return found;
}

/// Something that several statements may use.
struct SharedObject {
  /// The plainest sharing first, as that is put in order first.
  enum class Kind { OutsideVariable, ExposedValue, InheritedPointee };

  Kind kind;
  /// Of a C++ variable or an inherited attribute. Otherwise there is a `variable`.
  std::string name;
  VariableId variable;

  friend bool operator<(const SharedObject& a, const SharedObject& b) {
    return std::tie(a.kind, a.name, a.variable) < std::tie(b.kind, b.name, b.variable);
  }
};

/// The statements that use one variable, of which some may change it.
struct Users {
  Statements all;
  /// Those that name it themselves, and those among them that may change it.
  Statements direct;
  Statements changing;
  bool isChanged = false;
  /// For a message.
  std::string name;

  void add(StatementId statement, bool mayChange, bool isDirect) {
    all.push_back(statement);
    isChanged |= mayChange;
    if (isDirect)
      direct.push_back(statement);
    if (isDirect && mayChange)
      changing.push_back(statement);
  }
};

class OrderChooser {
public:
  OrderChooser(const Grammar& grammar, const Equations& equations, const RuleLinks& parents,
               const RuleLinks& children, OrderTest isPossible)
      : grammar(grammar), equations(equations), parents(parents), children(children),
        isPossible(isPossible) {}

  InputOrders run(Diagnostics& diagnostics) {
    Statements opaque = statementsWith(equations, &Traits::isOpaque);
    if (!addAll(opaque)) {
      addMost(statementsWith(equations, &Traits::isEffect));
      for (const auto& [object, users] : findUsers())
        if (users.isChanged && !addChain(users.all) && !addChain(users.direct))
          explain(users, diagnostics);
      for (StatementId id : opaque)
        if (const Statement& end = equations.statements[id];
            end.endsLocal && equations.variables[end.accesses.front().variable].isExposed &&
            !addChain(mayPointTo(end.accesses.front().variable)))
          order.lateEnds.push_back(id);
    }
    InputOrder essential = order;
    // Most of these trials fail, and the exact test would take long to say so.
    depth = SearchDepth::Quick;
    addMost(opaque);
    InputOrder largest = std::move(order);
    largest.holdsStops = equations.traits.isEffect && equations.traits.mayStop;
    largest.holdsStops = largest.holdsStops && isPossible(largest, SearchDepth::AnyTree);
    return {std::move(essential), std::move(largest)};
  }

private:
  /// An inherited attribute is one object throughout, and a result is one in its rule and in the
  /// parent. Any other variable is by itself.
  SharedObject objectOf(VariableId id) const {
    const Variable& variable = equations.variables[id];
    const Occurrence& occurrence = equations.occurrences[variable.occurrence];
    if (equations.attributes[variable.attribute].isInherited)
      return {SharedObject::Kind::ExposedValue, equations.attributes[variable.attribute].name};
    for (ExprId expr : occurrence.symbols)
      if (Symbol child = grammar.exprs[expr].symbol; child.isRule())
        if (VariableId result =
                equations.variableOf(equations.paths[child.rule()].leftSide, variable.attribute)) {
          id = equations.variables[result].isExposed ? result : id;
          break;
        }
    return {SharedObject::Kind::ExposedValue, {}, id};
  }

  std::map<SharedObject, Users> findUsers() const {
    std::map<SharedObject, Users> users;
    auto usersOf = [&](const SharedObject& object, std::string name) -> Users& {
      Users& found = users[object];
      found.name = std::move(name);
      return found;
    };
    for (StatementId id : equations.statements.ids()) {
      const Statement& statement = equations.statements[id];
      for (const NamedVariable& named : statement.named)
        usersOf({SharedObject::Kind::OutsideVariable, named.name}, "'" + named.name + "'")
            .add(id, named.mayChange, named.isDirect);
      // A write is ordered by its dependences, and a copy only hands the value on.
      for (const Access& access : statement.accesses) {
        const Variable& variable = equations.variables[access.variable];
        if (!variable.attribute || access.writes || statement.isCopy || !statement.traits.isOpaque)
          continue;
        const Attribute& attribute = equations.attributes[variable.attribute];
        if (variable.isExposed)
          usersOf(objectOf(access.variable), equations.collectionOf(access.variable)
                                                 ? equations.describe(grammar, access.variable)
                                                 : "the attribute '" + attribute.name + "'")
              .add(id, access.mayChange, true);
        // What is handed down may be a pointer, through which they change one object.
        if (attribute.isInherited)
          users[{SharedObject::Kind::InheritedPointee, attribute.name}].add(id, true, false);
      }
    }
    return users;
  }

  /// The opaque code of the local's rule, and of the rules below that which inherit anything.
  Statements mayPointTo(VariableId local) const {
    RuleId owner = equations.statements[equations.variables[local].declarer].rule;
    IdSet<RuleId> below = rulesLinkedTo({owner}, children);
    Statements found = statementsWith(equations, &Traits::isOpaque);
    std::erase_if(found, [&](StatementId id) {
      const Statement& statement = equations.statements[id];
      return statement.isCopy || !below.contains(statement.rule) ||
             (statement.rule != owner && grammar.rules[statement.rule].inherited.empty());
    });
    return found;
  }

  bool canOrder(llvm::ArrayRef<StatementId> statements) {
    return isPossible({chainOf(equations, parents, statements)}, depth);
  }

  /// To the main chain, or to none.
  bool addAll(llvm::ArrayRef<StatementId> more) {
    OrderChain added = chainOf(equations, parents, more);
    if (added.statements.isSubsetOf(order.statements))
      return true;
    InputOrder larger = order;
    larger.statements |= added.statements;
    larger.rules |= added.rules;
    std::erase_if(larger.sideChains, [&](const OrderChain& chain) {
      return chain.statements.isSubsetOf(larger.statements);
    });
    return take(std::move(larger));
  }

  /// A chain of their own asks the least of the other statements.
  bool addChain(llvm::ArrayRef<StatementId> members) {
    OrderChain added = chainOf(equations, parents, members);
    auto covers = [&](const OrderChain& other) {
      return added.statements.isSubsetOf(other.statements);
    };
    if (covers(order) || llvm::any_of(order.sideChains, covers))
      return true;
    if (order.sideChains.size() == MostSideChains)
      return addAll(members);
    InputOrder larger = order;
    larger.sideChains.push_back(std::move(added));
    return take(std::move(larger));
  }

  bool take(InputOrder larger) {
    if (!isPossible(larger, depth))
      return false;
    order = std::move(larger);
    return true;
  }

  void addMost(llvm::ArrayRef<StatementId> more) {
    acceptByHalves(more, [&](llvm::ArrayRef<StatementId> tried) { return addAll(tried); });
  }

  /// Blames two statements that cannot be in order even by themselves, if a few trials find them.
  void explain(const Users& users, Diagnostics& diagnostics) {
    constexpr size_t MostPairs = 16;
    if (users.changing.empty())
      return;
    std::vector<Statements> pairs;
    for (StatementId changing : llvm::ArrayRef(users.changing).take_front(MostPairs))
      for (StatementId other : llvm::ArrayRef(users.direct).take_front(MostPairs))
        if (other != changing || users.direct.size() == 1)
          pairs.push_back({changing, other});
    pairs.resize(std::min(pairs.size(), MostPairs));
    auto blamed = llvm::find_if(pairs, [&](const Statements& pair) { return !canOrder(pair); });
    if (blamed == pairs.end() && users.direct.size() == 1)
      return;
    const Statements& pair = blamed == pairs.end() ? pairs.front() : *blamed;
    warnOfOrder(equations.statements[pair[1]], equations.statements[pair[0]], users.name,
                diagnostics);
  }

  const Grammar& grammar;
  const Equations& equations;
  const RuleLinks& parents;
  const RuleLinks& children;
  OrderTest isPossible;
  SearchDepth depth = SearchDepth::AnyTree;
  InputOrder order{chainOf(equations, parents, {})};
};

} // namespace

IdSet<RuleId> rulesLinkedTo(std::vector<RuleId> work, const RuleLinks& links) {
  IdSet<RuleId> found(links.size());
  while (!work.empty()) {
    RuleId rule = work.back();
    work.pop_back();
    if (!found.contains(rule))
      llvm::append_range(work, links[rule]);
    found.insert(rule);
  }
  return found;
}

InputOrder orderOfAllOpaque(const Equations& equations, const RuleLinks& parents) {
  return {chainOf(equations, parents, statementsWith(equations, &Traits::isOpaque))};
}

InputOrders chooseInputOrders(const Grammar& grammar, const Equations& equations,
                              const RuleLinks& parents, const RuleLinks& children,
                              OrderTest isPossible, Diagnostics& diagnostics) {
  return OrderChooser(grammar, equations, parents, children, isPossible).run(diagnostics);
}

} // namespace anoa
