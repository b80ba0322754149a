#include "anoa/Semantics/Equations.h"

#include "../Statements/Statements.h"
#include "Occurrences.h"
#include "Paths.h"

namespace anoa {
namespace {

bool holdsStatements(const Expr& expr) {
  return expr.kind == Expr::Kind::Block || expr.kind == Expr::Kind::OutputText ||
         expr.kind == Expr::Kind::OutputLabel;
}

RuleLayout layOut(const Grammar& grammar, const SharedNames& shared, RuleId rule,
                  Equations& equations, Diagnostics& diagnostics) {
  RuleLayout layout;
  auto addStatements = [&](ExprId owner, ExprId block) {
    for (StatementId id : readStatements(grammar, shared, rule, block, equations, diagnostics))
      layout[owner].push_back({id, {}});
  };
  forEachExpr(grammar, grammar.rules[rule], [&](ExprId id) {
    const Expr& expr = grammar.exprs[id];
    for (ExprId child : expr.children) {
      bool inSequence = expr.kind == Expr::Kind::Sequence;
      if (holdsStatements(grammar.exprs[child]))
        addStatements(inSequence ? id : child, child);
      else if (inSequence)
        layout[id].push_back({{}, child});
    }
  });
  return layout;
}

/// An inherited value may be shared with other rules, so a rule that updates one works on a copy.
/// Returns the statements that make the copies.
std::vector<StatementId> copyUpdatedInherited(const Grammar& grammar, RuleId rule, size_t first,
                                              Equations& equations) {
  OccurrenceId left = equations.paths[rule].leftSide;
  size_t last = equations.statements.size();
  std::vector<StatementId> copies;
  for (AttributeId attribute : grammar.rules[rule].inherited) {
    VariableId given = equations.variableOf(left, attribute);
    std::vector<Access*> uses;
    std::optional<Span> update;
    for (size_t index = first; index < last; ++index)
      for (Access& access : equations.statements[StatementId(index)].accesses)
        if (access.variable == given) {
          uses.push_back(&access);
          if (access.writes)
            update = equations.statements[StatementId(index)].span;
        }
    if (!update)
      continue;
    VariableId local = equations.variables.add({Variable::Kind::Local, left, attribute});
    equations.occurrences[left].variables.push_back(local);
    for (Access* access : uses)
      access->variable = local;
    copies.push_back(addImpliedCopy(grammar, local, given, *update, equations));
  }
  return copies;
}

void readRule(const Grammar& grammar, const SharedNames& shared, RuleId rule, Equations& equations,
              Diagnostics& diagnostics) {
  size_t errors = diagnostics.errorCount();
  size_t first = equations.statements.size();
  RuleLayout layout = layOut(grammar, shared, rule, equations, diagnostics);
  if (diagnostics.errorCount() != errors)
    return;
  std::vector<StatementId> prologue = copyUpdatedInherited(grammar, rule, first, equations);
  hoistInheritedDefinitions(grammar, equations, layout);
  std::optional<FlowGraph> graph = buildFlowGraph(grammar, equations, rule, layout, prologue);
  if (!graph)
    diagnostics.error({"rule-limit"}, grammar.rules[rule].span,
                      "the repetitions of rule '{}' are too large", grammar.rules[rule].name);
  else if (buildPaths(grammar, rule, *graph, equations, diagnostics))
    checkAgreement(grammar, rule, equations, diagnostics);
}

void spreadTraits(const Grammar& grammar, Equations& equations) {
  equations.traitsWithin.resize(grammar.rules.size());
  for (const Statement& statement : equations.statements) {
    equations.traitsWithin[statement.rule] |= statement.traits;
    equations.traits |= statement.traits;
  }
  IdVector<RuleId, std::vector<RuleId>> callers(grammar.rules.size());
  for (const Occurrence& occurrence : equations.occurrences)
    for (ExprId expr : occurrence.symbols)
      if (Symbol symbol = grammar.exprs[expr].symbol; symbol.isRule())
        callers[symbol.rule()].push_back(occurrence.rule);
  for (auto work = llvm::to_vector(grammar.rules.ids()); !work.empty();) {
    RuleId callee = work.pop_back_val();
    for (RuleId caller : callers[callee]) {
      Traits before = equations.traitsWithin[caller];
      equations.traitsWithin[caller] |= equations.traitsWithin[callee];
      if (equations.traitsWithin[caller] != before)
        work.push_back(caller);
    }
  }
}

} // namespace

Traits& Traits::operator|=(const Traits& other) {
  for (bool Traits::* trait :
       {&Traits::isEffect, &Traits::isOutput, &Traits::reports, &Traits::guards, &Traits::mayStop,
        &Traits::usesState, &Traits::usesParameter, &Traits::feedsScanner})
    this->*trait |= other.*trait;
  return *this;
}

std::optional<Equations> readEquations(const Grammar& grammar, Diagnostics& diagnostics) {
  size_t errors = diagnostics.errorCount();
  Equations equations;
  findOccurrences(grammar, equations);
  SharedNames shared = findSharedNames(grammar);
  for (RuleId rule : grammar.rules.ids())
    readRule(grammar, shared, rule, equations, diagnostics);
  if (diagnostics.errorCount() != errors)
    return std::nullopt;
  spreadTraits(grammar, equations);
  return equations;
}

} // namespace anoa
