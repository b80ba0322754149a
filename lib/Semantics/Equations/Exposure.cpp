#include "Exposure.h"

#include "../Statements/Statements.h"
#include "Occurrences.h"

#include "llvm/ADT/IntEqClasses.h"

#include <map>
#include <set>

namespace anoa {
namespace {

/// The variables that may be one object.
class ValueClasses {
public:
  ValueClasses(const Grammar& grammar, const Equations& equations)
      : grammar(grammar), equations(equations), classes(equations.variables.size()) {
    IdSet<VariableId> defined(equations.variables.size());
    for (const Statement& statement : equations.statements) {
      for (const Access& access : statement.accesses)
        if (access.writes)
          defined.insert(access.variable);
      if (statement.isCopy && isInherited(statement.accesses[0].variable))
        classes.join(statement.accesses[0].variable.index(),
                     statement.accesses[1].variable.index());
    }
    for (VariableId id : equations.variables.ids())
      if (isInherited(id))
        joinWithOwners(id, defined.contains(id));
  }

  unsigned of(VariableId variable) const { return classes.findLeader(variable.index()); }

private:
  bool isInherited(VariableId id) const {
    const Variable& variable = equations.variables[id];
    return variable.attribute && variable.kind != Variable::Kind::Local &&
           equations.attributes[variable.attribute].isInherited;
  }

  void join(VariableId variable, RuleId rule, AttributeId attribute) {
    auto [first, isNew] = firstOf.try_emplace({rule, attribute}, variable);
    classes.join(variable.index(), first->second.index());
  }

  void joinWithOwners(VariableId id, bool isDefined) {
    const Variable& variable = equations.variables[id];
    const Occurrence& occurrence = equations.occurrences[variable.occurrence];
    for (ExprId expr : occurrence.symbols)
      if (Symbol symbol = grammar.exprs[expr].symbol; symbol.isRule())
        join(id, symbol.rule(), variable.attribute);
    // The implied copy may not be there yet.
    if (AttributeId own =
            attributeNamed(grammar, occurrence.rule, grammar.attributes[variable.attribute].name);
        own && !isDefined)
      join(id, occurrence.rule, own);
  }

  const Grammar& grammar;
  const Equations& equations;
  llvm::IntEqClasses classes;
  std::map<std::pair<RuleId, AttributeId>, VariableId> firstOf;
};

/// No other code can get at a collection while it is being filled.
llvm::ArrayRef<Access> visibleAccesses(const Statement& statement) {
  return llvm::ArrayRef(statement.accesses).drop_front(statement.collects() ? 1 : 0);
}

/// The classes of the variables that some statement lends, or may change behind another's back.
std::set<unsigned> exposedClasses(const Grammar& grammar, const Equations& equations,
                                  const ValueClasses& classes) {
  IdVector<VariableId, unsigned> users(equations.variables.size());
  for (const Statement& statement : equations.statements)
    for (const Access& access : visibleAccesses(statement))
      ++users[access.variable];
  std::set<unsigned> exposed;
  std::set<std::pair<RuleId, AttributeId>> results;
  for (const Statement& statement : equations.statements)
    for (const Access& access : statement.accesses) {
      const Variable& variable = equations.variables[access.variable];
      const Occurrence& occurrence = equations.occurrences[variable.occurrence];
      bool isOfChild = (variable.kind == Variable::Kind::Given && !occurrence.isLeftSide()) ||
                       occurrence.collection;
      bool isSoleUse = isOfChild && users[access.variable] == 1 && statement.block &&
                       equations.parentOf[statement.block] == occurrence.scope;
      if (!access.lends && (!access.mayChange || access.writes || isSoleUse))
        continue;
      exposed.insert(classes.of(access.variable));
      if (occurrence.isLeftSide() && variable.kind == Variable::Kind::Defined)
        results.emplace(statement.rule, variable.attribute);
    }
  // A parent waits for the last write of a result, but not for such a change.
  for (VariableId id : equations.variables.ids()) {
    const Variable& variable = equations.variables[id];
    for (ExprId expr : equations.occurrences[variable.occurrence].symbols)
      if (Symbol symbol = grammar.exprs[expr].symbol;
          symbol.isRule() && results.contains({symbol.rule(), variable.attribute}))
        exposed.insert(classes.of(id));
  }
  return exposed;
}

/// During the parse, a value that the rule writes is shared only with the very next symbol.
void copyWhereParsersDo(const Surroundings& surroundings, Equations& equations) {
  IdVector<VariableId, unsigned> writes(equations.variables.size());
  for (const Statement& statement : equations.statements)
    for (const Access& access : statement.accesses)
      writes[access.variable] += access.writes;
  auto check = [&](const PathArc& arc, const PathStep& step) {
    Statement& copy = equations.statements[step.statement];
    if (!copy.isCopy)
      return;
    const Variable& target = equations.variables[copy.accesses[0].variable];
    const Variable& source = equations.variables[copy.accesses[1].variable];
    bool isHandedOn = source.kind == Variable::Kind::Defined &&
                      !equations.occurrences[source.occurrence].isLeftSide();
    bool isNext = arc.symbol && equations.occurrenceOf[arc.symbol] == target.occurrence;
    if (target.isExposed && (step.ahead & accessBit(0)) && !isNext &&
        writes[copy.accesses[1].variable] > isHandedOn &&
        surroundings.factsOf(target.attribute).kind <= TypeFacts::Kind::Value)
      copy.isCopy = false;
  };
  for (const RulePaths& paths : equations.paths)
    for (const std::vector<PathArc>& arcs : paths.states)
      for (const PathArc& arc : arcs)
        for (const PathStep& step : arc.steps)
          if (step.statement)
            check(arc, step);
}

} // namespace

void findExposedVariables(const Grammar& grammar, Equations& equations) {
  ValueClasses classes(grammar, equations);
  std::set<unsigned> exposed = exposedClasses(grammar, equations, classes);
  for (VariableId id : equations.variables.ids())
    equations.variables[id].isExposed = exposed.contains(classes.of(id));
  for (Statement& statement : equations.statements)
    for (const Access& access : visibleAccesses(statement))
      statement.traits.isOpaque |= equations.variables[access.variable].isExposed;
}

void protectExposedValues(const Grammar& grammar, const Surroundings& surroundings,
                          Equations& equations) {
  ValueClasses classes(grammar, equations);
  std::map<unsigned, std::set<const Statement*>> lenders;
  for (const Statement& statement : equations.statements)
    for (const Access& access : statement.accesses)
      if (access.lends)
        lenders[classes.of(access.variable)].insert(&statement);
  for (Statement& statement : equations.statements)
    for (auto [index, access] : llvm::enumerate(statement.accesses))
      if (auto found = lenders.find(classes.of(access.variable));
          access.isMovable && found != lenders.end() &&
          found->second.size() > found->second.count(&statement))
        spareAccess(statement, index);
  copyWhereParsersDo(surroundings, equations);
}

} // namespace anoa
