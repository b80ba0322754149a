#include "anoa/Semantics/Equations.h"

#include "../Statements/Statements.h"
#include "Collections.h"
#include "Exposure.h"
#include "Occurrences.h"
#include "Paths.h"
#include "Reordering.h"
#include "ScannerState.h"
#include "SharedLoops.h"
#include "anoa/Semantics/AttributeClass.h"

#include <map>
#include <memory>

namespace anoa {
namespace {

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
    copies.push_back(
        addImpliedCopy(grammar, local, given, *update, Fragment::Form::Cast, equations));
  }
  return copies;
}

class EquationReader {
public:
  EquationReader(const Grammar& grammar, LocalSharing sharing, bool sharesLoops)
      : grammar(grammar), sharing(sharing), sharesLoops(sharesLoops),
        outside(grammar, equations.attributes) {
    equations.attributes = grammar.attributes;
    findOccurrences(grammar, equations);
    for (RuleId rule : grammar.rules.ids())
      readStatements(rule);
    findScalars();
    spreadFacts();
    for (auto& [rule, statements] : read)
      followPaths(rule, statements);
    if (diagnostics.hasErrors())
      return;
    spreadFacts();
    protectExposedValues(grammar, outside.surroundings, equations);
  }

  /// Neither wrong nor circular.
  bool isSound() const {
    Diagnostics ofClass;
    if (!diagnostics.hasErrors())
      classifyAttributes(grammar, equations, ofClass);
    return !diagnostics.hasErrors() && !ofClass.hasErrors();
  }

  std::optional<Equations> finish(Diagnostics& to) && {
    to.append(diagnostics);
    return diagnostics.hasErrors() ? std::nullopt : std::optional(std::move(equations));
  }

  /// As in RuleBlocks.
  bool hasGroups = false;
  /// Some alternative collects only because another does, and its paths may disagree for that.
  bool mayFailBySharedLoops() const { return hasSharedLoops && diagnostics.hasErrors(); }

private:
  struct RuleStatements {
    RuleLayout layout;
    /// These run first on every path.
    std::vector<StatementId> prologue;
    std::vector<Collector> collectors;
  };

  void readStatements(RuleId rule) {
    size_t errors = diagnostics.errorCount();
    size_t first = equations.statements.size();
    size_t firstVariable = equations.variables.size();
    RuleBlocks blocks = readBlocks(grammar, outside, rule, sharing, equations, diagnostics);
    hasGroups |= blocks.hasGroups;
    if (diagnostics.errorCount() != errors)
      return;
    hasSharedLoops |= sharesLoops && collectInSharedLoops(grammar, firstVariable, equations);
    read[rule] = {std::move(blocks.layout), copyUpdatedInherited(grammar, rule, first, equations),
                  addCollectors(grammar, firstVariable, equations)};
    warnOfUnreadRest(grammar, first, equations, diagnostics);
  }

  void findScalars() {
    equations.scalars = IdSet<AttributeId>(equations.attributes.size());
    for (AttributeId id : grammar.attributes.ids())
      if (const TypeFacts& type = outside.surroundings.factsOf(id);
          type.isScalar() && !type.isReference)
        equations.scalars.insert(id);
  }

  void spreadFacts() {
    findExposedVariables(grammar, equations);
    followScannerState(outside.surroundings, equations);
    spreadTraits(grammar, equations);
  }

  void followPaths(RuleId rule, RuleStatements& statements) {
    reorderStatements(grammar, equations, statements.layout, diagnostics);
    size_t errors = diagnostics.errorCount();
    placeCollectors(grammar, statements.collectors, equations, statements.layout, diagnostics);
    if (diagnostics.errorCount() != errors)
      return;
    std::optional<FlowGraph> graph =
        buildFlowGraph(grammar, equations, rule, statements.layout, statements.prologue);
    if (!graph)
      diagnostics.error({"rule-limit"}, grammar.rules[rule].span,
                        "the repetitions of rule '{}' are too large", grammar.rules[rule].name);
    else if (buildPaths(grammar, rule, *graph, equations, diagnostics) &&
             checkAgreement(grammar, rule, equations, diagnostics))
      addTwinCollections(statements.collectors, equations);
  }

  const Grammar& grammar;
  LocalSharing sharing;
  bool sharesLoops;
  bool hasSharedLoops = false;
  Equations equations;
  const OutsideState outside;
  Diagnostics diagnostics;
  /// Of the rules that had no error.
  std::map<RuleId, RuleStatements> read;
};

std::unique_ptr<EquationReader> readWith(const Grammar& grammar, LocalSharing sharing) {
  auto reader = std::make_unique<EquationReader>(grammar, sharing, true);
  if (reader->mayFailBySharedLoops())
    reader = std::make_unique<EquationReader>(grammar, sharing, false);
  return reader;
}

} // namespace

Traits& Traits::operator|=(const Traits& other) {
  for (bool Traits::* trait :
       {&Traits::isEffect, &Traits::isOutput, &Traits::reports, &Traits::guards, &Traits::mayStop,
        &Traits::isOpaque, &Traits::computes, &Traits::feedsScanner, &Traits::steersScanner,
        &Traits::maySteerUnseen, &Traits::namesScannerState})
    this->*trait |= other.*trait;
  return *this;
}

void spreadTraits(const Grammar& grammar, Equations& equations) {
  equations.traitsWithin.assign(grammar.rules.size(), {});
  equations.traits = {};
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

std::optional<Equations> readEquations(const Grammar& grammar, Diagnostics& diagnostics) {
  std::unique_ptr<EquationReader> reader = readWith(grammar, LocalSharing::No);
  // Statements that a local keeps together may need each other through another rule.
  if (reader->hasGroups && !reader->isSound())
    for (LocalSharing sharing : {LocalSharing::Yes, LocalSharing::AtAnyCost})
      if (std::unique_ptr<EquationReader> apart = readWith(grammar, sharing); apart->isSound())
        return std::move(*apart).finish(diagnostics);
  return std::move(*reader).finish(diagnostics);
}

} // namespace anoa
