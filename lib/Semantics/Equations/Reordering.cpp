#include "Reordering.h"

#include "LayoutFacts.h"
#include "Occurrences.h"

#include "llvm/ADT/SetVector.h"

#include <set>

namespace anoa {
namespace {

/// Finds the statements that have changed places, and that may disturb each other.
class SwapReporter {
public:
  SwapReporter(const LayoutFacts& facts, Diagnostics& diagnostics)
      : facts(facts), grammar(facts.grammar), equations(facts.equations), diagnostics(diagnostics) {
  }

  void compare(const SequenceItems& written, const SequenceItems& reordered) {
    std::vector<size_t> places;
    for (const SequenceItem& item : written)
      places.push_back(llvm::find(reordered, item) - reordered.begin());
    for (size_t second = 0; second < written.size(); ++second)
      for (size_t first = 0; first < second; ++first)
        if (places[first] > places[second])
          check(written, written[first], written[second]);
  }

private:
  /// The statements of the item, and with `isDeep` those of the rules below it.
  std::vector<const Statement*> statementsIn(const SequenceItem& item, bool isDeep) const {
    std::vector<const Statement*> found;
    llvm::SetVector<RuleId> rules;
    auto noteSymbol = [&](ExprId id) {
      if (const Expr& expr = grammar.exprs[id]; expr.kind == Expr::Kind::Symbol &&
                                                expr.symbol.isRule() &&
                                                equations.traitsWithin[expr.symbol.rule()].isOpaque)
        rules.insert(expr.symbol.rule());
    };
    facts.anyWithin(item, [&](const SequenceItem& inner) {
      if (inner.statement)
        found.push_back(&facts.statementOf(inner));
      else if (isDeep)
        noteSymbol(inner.expr);
      return false;
    });
    for (size_t done = 0; done < rules.size();)
      forEachExpr(grammar, grammar.rules[rules[done++]], noteSymbol);
    if (!rules.empty())
      for (const Statement& statement : equations.statements)
        if (rules.contains(statement.rule))
          found.push_back(&statement);
    return found;
  }

  std::optional<std::string> sharedVariable(const Statement& a, const Statement& b) const {
    for (const NamedVariable& ours : a.named)
      for (const NamedVariable& theirs : b.named)
        if (ours.name == theirs.name && ours.isDirect && theirs.isDirect &&
            (ours.mayChange || theirs.mayChange))
          return "'" + ours.name + "'";
    return std::nullopt;
  }

  /// Where either writes it, a dependence has decided their order.
  std::optional<std::string> sharedAttribute(const Statement& a, const Statement& b) const {
    for (const Access& ours : a.accesses)
      if (const Access* theirs = b.accessTo(ours.variable);
          theirs && !ours.writes && !theirs->writes && (ours.mayChange || theirs->mayChange))
        return equations.describe(grammar, ours.variable);
    return std::nullopt;
  }

  /// Whether attributes lead from the statement into the item's symbol, or back. Their order is
  /// then the very thing that the equations say.
  bool isTiedTo(const SequenceItems& items, const Statement& statement,
                const SequenceItem& item) const {
    llvm::SetVector<const Statement*> linked;
    linked.insert(&statement);
    for (size_t next = 0; next < linked.size(); ++next)
      for (const Access& access : linked[next]->accesses) {
        if (facts.holds(item, equations.variables[access.variable].occurrence))
          return true;
        for (const SequenceItem& other : items)
          if (const Access* theirs =
                  other.statement ? facts.statementOf(other).accessTo(access.variable) : nullptr;
              theirs && (access.writes || theirs->writes))
            linked.insert(&facts.statementOf(other));
      }
    return false;
  }

  void check(const SequenceItems& items, const SequenceItem& first, const SequenceItem& second) {
    StatementId moved = second.statement ? second.statement : first.statement;
    const Statement& statement = equations.statements[moved];
    const SequenceItem& other = second.statement ? first : second;
    auto warns = [&](const Statement* passed, std::optional<std::string> shared) {
      if (shared && reported.insert(moved).second)
        warnOfOrder(*passed, statement, *shared, diagnostics);
    };
    if (!statement.traits.isOpaque)
      return;
    for (const Statement* passed : statementsIn(other, false))
      warns(passed, sharedAttribute(statement, *passed));
    if (llvm::any_of(statement.named, std::mem_fn(&NamedVariable::isDirect)))
      for (const Statement* passed : statementsIn(other, !isTiedTo(items, statement, other)))
        warns(passed, sharedVariable(statement, *passed));
  }

  const LayoutFacts& facts;
  const Grammar& grammar;
  const Equations& equations;
  Diagnostics& diagnostics;
  std::set<StatementId> reported;
};

} // namespace

void reorderStatements(const Grammar& grammar, const Equations& equations, RuleLayout& layout,
                       Diagnostics& diagnostics) {
  LayoutFacts facts(grammar, equations, layout);
  SwapReporter reporter(facts, diagnostics);
  auto sequences = llvm::to_vector(llvm::make_first_range(layout));
  llvm::sort(sequences);
  for (ExprId sequence : sequences) {
    SequenceItems& items = layout.find(sequence)->second;
    SequenceItems written = items;
    hoistDefinitions(facts, sequence, items);
    if (equations.traits.isOpaque)
      sinkReaders(facts, sequence, items);
    if (items != written)
      reporter.compare(written, items);
  }
}

void warnOfOrder(const Statement& other, const Statement& moved, llvm::StringRef shared,
                 Diagnostics& diagnostics) {
  diagnostics
      .warning({"order-not-kept"}, moved.span,
               "dependences between attributes keep this from running in the order written with "
               "other code that uses {}, and one of the two may change that",
               shared)
      .notes.push_back({other.span, "this is the other; write the two in the order in which they "
                                    "must run, or name in %pure a function that changes nothing"});
}

} // namespace anoa
