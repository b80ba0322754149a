#include "LayoutFacts.h"

#include "Occurrences.h"

namespace anoa {

LayoutFacts::LayoutFacts(const Grammar& grammar, const Equations& equations,
                         const RuleLayout& layout)
    : grammar(grammar), equations(equations), layout(layout) {
  for (const auto& [sequence, items] : layout)
    for (const SequenceItem& item : items)
      if (item.statement)
        for (const Access& access : statementOf(item).accesses)
          if (access.writes)
            writes[access.variable].push_back(&access);
}

bool LayoutFacts::holds(const SequenceItem& item, OccurrenceId occurrence) const {
  return item.expr && llvm::any_of(equations.occurrences[occurrence].symbols, [&](ExprId symbol) {
           while (symbol && symbol != item.expr)
             symbol = equations.parentOf[symbol];
           return static_cast<bool>(symbol);
         });
}

bool LayoutFacts::anyWithin(const SequenceItem& item,
                            llvm::function_ref<bool(const SequenceItem&)> test) const {
  if (item.statement || grammar.exprs[item.expr].kind == Expr::Kind::Symbol)
    return test(item);
  auto found = layout.find(item.expr);
  if (found == layout.end())
    return llvm::any_of(grammar.exprs[item.expr].children,
                        [&](ExprId child) { return anyWithin({{}, child}, test); });
  return llvm::any_of(found->second, [&](const auto& inner) { return anyWithin(inner, test); });
}

bool LayoutFacts::hasStatement(const SequenceItem& item,
                               llvm::function_ref<bool(const Statement&)> test) const {
  return anyWithin(
      item, [&](const SequenceItem& inner) { return inner.statement && test(statementOf(inner)); });
}

Traits LayoutFacts::traitsOf(const SequenceItem& item) const {
  Traits traits;
  anyWithin(item, [&](const SequenceItem& inner) {
    if (inner.statement)
      traits |= statementOf(inner).traits;
    else if (Symbol symbol = grammar.exprs[inner.expr].symbol; symbol.isRule())
      traits |= equations.traitsWithin[symbol.rule()];
    return false;
  });
  return traits;
}

bool LayoutFacts::hasOneValue(VariableId variable) const {
  auto found = writes.find(variable);
  return found != writes.end() && found->second.size() == 1 && !found->second.front()->updates();
}

bool LayoutFacts::anyBefore(ExprId sequence, size_t index,
                            llvm::function_ref<bool(const SequenceItem&)> test) const {
  if (llvm::any_of(llvm::ArrayRef(layout.find(sequence)->second).take_front(index), test))
    return true;
  for (ExprId inner = sequence; equations.parentOf[inner]; inner = equations.parentOf[inner])
    if (auto items = layout.find(equations.parentOf[inner]); items != layout.end())
      for (const SequenceItem& item : items->second) {
        if (item.expr == inner)
          break;
        if (test(item))
          return true;
      }
  return false;
}

bool LayoutFacts::mayBeCopied(const SequenceItem& item, VariableId id) const {
  const Variable& variable = equations.variables[id];
  if (variable.kind != Variable::Kind::Defined ||
      !equations.occurrences[variable.occurrence].isLeftSide())
    return false;
  return anyWithin(item, [&](const SequenceItem& inner) {
    Symbol symbol = inner.expr ? grammar.exprs[inner.expr].symbol : Symbol(EndToken);
    return symbol.isRule() &&
           attributeNamed(grammar, symbol.rule(), grammar.attributes[variable.attribute].name);
  });
}

bool LayoutFacts::mustStayBehind(const Statement& earlier, const Statement& later) const {
  return llvm::any_of(earlier.accesses, [&](const Access& first) {
    const Access* second = later.accessTo(first.variable);
    return second && (first.writes || (second->writes && !hasOneValue(first.variable)));
  });
}

/// Whether it updates the value that an implied copy may hand to the symbol.
bool LayoutFacts::changesInheritance(const Statement& statement, ExprId symbol) const {
  const Occurrence& inheritor = equations.occurrences[equations.occurrenceOf[symbol]];
  for (const Access& access : statement.accesses) {
    const Variable& source = equations.variables[access.variable];
    if (!access.writes || source.kind != Variable::Kind::Local || source.isCppLocal())
      continue;
    for (VariableId id : inheritor.variables)
      if (const Variable& target = equations.variables[id];
          target.kind == Variable::Kind::Defined && !hasOneValue(id) &&
          grammar.attributes[target.attribute].name == grammar.attributes[source.attribute].name)
        return true;
  }
  return false;
}

bool LayoutFacts::mustKeepPlaces(const SequenceItem& earlier, const SequenceItem& later) const {
  return anyWithin(earlier, [&](const SequenceItem& first) {
    return anyWithin(later, [&](const SequenceItem& second) {
      if (first.statement && second.statement)
        return mustStayBehind(statementOf(first), statementOf(second));
      return first.statement
                 ? changesInheritance(statementOf(first), second.expr)
                 : second.statement && changesInheritance(statementOf(second), first.expr);
    });
  });
}

} // namespace anoa
