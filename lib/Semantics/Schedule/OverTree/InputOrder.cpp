#include "InputOrder.h"

#include "../../Equations/Reordering.h"

#include <map>

namespace anoa {
namespace {

/// Each trial is a search for cycles in the whole grammar.
constexpr unsigned MostTrials = 200;

using Statements = std::vector<StatementId>;

InputOrder orderOf(const Equations& equations, const RuleLinks& parents,
                   llvm::ArrayRef<StatementId> members) {
  InputOrder order{IdSet<StatementId>(equations.statements.size())};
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

/// The statements that use one variable, of which some may change it.
struct Users {
  Statements all;
  /// Those that name it themselves, and those among them that may change it.
  Statements direct;
  Statements changing;
  bool isChanged = false;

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
               llvm::function_ref<bool(const InputOrder&)> isPossible)
      : grammar(grammar), equations(equations), parents(parents), isPossible(isPossible) {}

  InputOrders run(Diagnostics& diagnostics) {
    Statements opaque = statementsWith(equations, &Traits::isOpaque);
    if (!addAll(opaque)) {
      addMost(statementsWith(equations, &Traits::isEffect));
      for (const auto& [name, users] : findUsers())
        if (users.isChanged && !addAll(users.all) && !addAll(users.direct))
          explain(name, users, diagnostics);
    }
    InputOrder essential = orderOf(equations, parents, members);
    addMost(opaque);
    InputOrder largest = orderOf(equations, parents, members);
    largest.holdsStops = equations.traits.isEffect && equations.traits.mayStop;
    largest.holdsStops = largest.holdsStops && isPossible(largest);
    return {std::move(essential), std::move(largest)};
  }

private:
  std::map<std::string, Users> findUsers() const {
    std::map<std::string, Users> users;
    for (StatementId id : equations.statements.ids()) {
      const Statement& statement = equations.statements[id];
      for (const NamedVariable& named : statement.named)
        users["'" + named.name + "'"].add(id, named.mayChange, named.isDirect);
      // A write is ordered by its dependences, and a copy only hands the value on.
      for (const Access& access : statement.accesses) {
        const Variable& variable = equations.variables[access.variable];
        if (!variable.attribute || access.writes || statement.isCopy || !statement.traits.isOpaque)
          continue;
        const Attribute& attribute = grammar.attributes[variable.attribute];
        if (variable.isExposed)
          users[fmt::format("the attribute '{}'", attribute.name)].add(id, access.mayChange, true);
        // What is handed down may be a pointer, through which they change one object.
        if (attribute.isInherited)
          users["what is behind " + attribute.name].add(id, true, false);
      }
    }
    return users;
  }

  bool canOrder(llvm::ArrayRef<StatementId> statements) {
    return ++trials <= MostTrials && isPossible(orderOf(equations, parents, statements));
  }

  bool addAll(llvm::ArrayRef<StatementId> more) {
    Statements larger = members;
    llvm::append_range(larger, more);
    llvm::sort(larger);
    larger.erase(llvm::unique(larger), larger.end());
    if (larger != members && !canOrder(larger))
      return false;
    members = std::move(larger);
    return true;
  }

  void addMost(llvm::ArrayRef<StatementId> more) {
    if (addAll(more) || more.size() == 1 || trials > MostTrials)
      return;
    addMost(more.take_front(more.size() / 2));
    addMost(more.drop_front(more.size() / 2));
  }

  /// Blames two statements that cannot be in order even by themselves, if a few trials find them.
  void explain(const std::string& name, const Users& users, Diagnostics& diagnostics) {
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
    const Statements& pair = blamed == pairs.end() ? pairs.front() : *blamed;
    warnOfOrder(equations.statements[pair[1]], equations.statements[pair[0]], name, diagnostics);
  }

  const Grammar& grammar;
  const Equations& equations;
  const RuleLinks& parents;
  llvm::function_ref<bool(const InputOrder&)> isPossible;
  /// Sorted.
  Statements members;
  unsigned trials = 0;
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
  return orderOf(equations, parents, statementsWith(equations, &Traits::isOpaque));
}

InputOrders chooseInputOrders(const Grammar& grammar, const Equations& equations,
                              const RuleLinks& parents,
                              llvm::function_ref<bool(const InputOrder&)> isPossible,
                              Diagnostics& diagnostics) {
  return OrderChooser(grammar, equations, parents, isPossible).run(diagnostics);
}

} // namespace anoa
