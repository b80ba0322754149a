#include "Collections.h"

#include "../Statements/Statements.h"
#include "LayoutFacts.h"
#include "Occurrences.h"

#include <set>

namespace anoa {
namespace {

const Occurrence& occurrenceOfVariable(const Equations& equations, VariableId variable) {
  return equations.occurrences[equations.variables[variable].occurrence];
}

VariableId addedBy(const Equations& equations, StatementId addition) {
  return equations.statements[addition].accesses[1].variable;
}

class CollectorPlacer {
public:
  CollectorPlacer(const Grammar& grammar, const Collector& collector, Equations& equations,
                  RuleLayout& layout)
      : grammar(grammar), collector(collector), equations(equations), layout(layout),
        whole(occurrenceOfVariable(equations, collector.variable)) {}

  void run(Diagnostics& diagnostics) {
    for (StatementId addition : collector.additions)
      if (!placeAfterLastUse(addition))
        placeAfterSymbols(addition);
    SequenceItems& items = layout[whole.scope];
    auto adds = [&](const SequenceItem& item) {
      return llvm::any_of(statementsIn(item), [&](StatementId id) {
        return llvm::is_contained(collector.additions, id);
      });
    };
    auto afterLast = std::find_if(items.rbegin(), items.rend(), adds).base();
    for (const SequenceItem& item : llvm::make_range(items.begin(), afterLast))
      for (StatementId id : statementsIn(item))
        if (!equations.statements[id].collects())
          markEarly(equations.statements[id], diagnostics);
    auto first = llvm::find_if(
        items, [&](const SequenceItem& item) { return uses(item, collector.variable); });
    items.insert(first, {collector.start, {}});
  }

private:
  std::vector<StatementId> statementsIn(const SequenceItem& item) const {
    if (item.statement)
      return {item.statement};
    std::vector<StatementId> found;
    forEachExpr(grammar, item.expr, [&](ExprId id) {
      if (auto items = layout.find(id); items != layout.end())
        for (const SequenceItem& inner : items->second)
          if (inner.statement)
            found.push_back(inner.statement);
    });
    return found;
  }

  bool uses(const SequenceItem& item, VariableId variable) const {
    return llvm::any_of(statementsIn(item), [&](StatementId id) {
      return equations.statements[id].accessTo(variable) != nullptr;
    });
  }

  bool isCollected(ExprId symbol) const { return llvm::is_contained(whole.symbols, symbol); }

  /// False if nothing else uses the value, or another value would get ahead of it.
  bool placeAfterLastUse(StatementId addition) {
    VariableId value = addedBy(equations, addition);
    const Occurrence& source = occurrenceOfVariable(equations, value);
    if (grammar.exprs[source.scope].kind != Expr::Kind::Sequence ||
        !llvm::all_of(source.symbols, [&](ExprId symbol) { return isCollected(symbol); }))
      return false;
    auto holds = [&](const SequenceItem& item, bool own) {
      return item.expr && llvm::any_of(whole.symbols, [&](ExprId symbol) {
               return llvm::is_contained(source.symbols, symbol) == own &&
                      isWithin(equations, symbol, item.expr);
             });
    };
    SequenceItems& items = layout[source.scope];
    auto own = llvm::find_if(items, [&](const SequenceItem& item) { return holds(item, true); });
    auto next = std::find_if(own, items.end(),
                             [&](const SequenceItem& item) { return holds(item, false); });
    auto lastUse = std::find_if(std::reverse_iterator(next), std::reverse_iterator(own),
                                [&](const SequenceItem& item) { return uses(item, value); });
    if (lastUse.base() == own)
      return false;
    items.insert(lastUse.base(), {addition, {}});
    return true;
  }

  /// A labelled choice counts as one symbol, so that its alternatives go on together.
  ExprId itemOf(ExprId symbol) const {
    ExprId choice = equations.parentOf[equations.parentOf[symbol]];
    bool isOneSymbol = choice && !grammar.exprs[choice].label.empty();
    if (isOneSymbol)
      forEachExpr(grammar, choice, [&](ExprId id) {
        if (grammar.exprs[id].kind == Expr::Kind::Symbol)
          isOneSymbol &=
              isCollected(id) && equations.occurrenceOf[id] == equations.occurrenceOf[symbol];
      });
    return isOneSymbol ? choice : symbol;
  }

  void placeAfterSymbols(StatementId addition) {
    std::set<ExprId> places;
    for (ExprId symbol : occurrenceOfVariable(equations, addedBy(equations, addition)).symbols)
      if (isCollected(symbol))
        places.insert(itemOf(symbol));
    for (ExprId place : places)
      layout.try_emplace(place, SequenceItems{{{}, place}}).first->second.push_back({addition, {}});
  }

  void markEarly(Statement& statement, Diagnostics& diagnostics) const {
    for (Access& access : statement.accesses) {
      if (access.variable != collector.variable)
        continue;
      access.isEarly = true;
      if (access.writes)
        diagnostics.error({"update-before-definition"}, statement.span,
                          "this may change the values of '{0}' before they are all there; move it "
                          "behind the last '{0}'",
                          whole.name);
    }
  }

  const Grammar& grammar;
  const Collector& collector;
  Equations& equations;
  RuleLayout& layout;
  const Occurrence& whole;
};

/// Whether the statement stores a vector of what it reads from `read`.
bool storesVectorOf(const Equations& equations, const Statement& statement, VariableId read) {
  auto typeOf = [&](VariableId id) {
    AttributeId attribute = equations.variables[id].attribute;
    std::string type = attribute ? equations.attributes[attribute].type.text : "std::string_view";
    std::erase(type, ' ');
    return type;
  };
  return llvm::any_of(statement.accesses, [&](const Access& access) {
    return access.writes && typeOf(access.variable) == "std::vector<" + typeOf(read) + ">";
  });
}

bool repeatsWithin(const Grammar& grammar, const Equations& equations, ExprId id, ExprId outer) {
  bool repeats = false;
  for (; id && id != outer; id = equations.parentOf[id])
    repeats |= isLoop(grammar.exprs[id]);
  return repeats && id;
}

} // namespace

std::vector<Collector> addCollectors(const Grammar& grammar, size_t firstVariable,
                                     Equations& equations) {
  std::vector<Collector> collectors;
  for (VariableId id : llvm::drop_begin(equations.variables.ids(), firstVariable))
    if (equations.variables[id].kind == Variable::Kind::Collected)
      collectors.push_back({id});
  // Alternatives that collect the same then do so in one order, whichever they read first.
  std::ranges::sort(collectors, {}, [&](const Collector& collector) {
    return std::tuple(equations.variables[collector.variable].attribute,
                      occurrenceOfVariable(equations, collector.variable).symbols.front(),
                      collector.variable);
  });
  for (Collector& collector : collectors) {
    collector.start = addStartOfCollection(grammar, collector.variable, equations);
    for (VariableId value : occurrenceOfVariable(equations, collector.variable).collection->sources)
      collector.additions.push_back(addToCollection(grammar, collector.variable, value, equations));
  }
  return collectors;
}

void placeCollectors(const Grammar& grammar, llvm::ArrayRef<Collector> collectors,
                     Equations& equations, RuleLayout& layout, Diagnostics& diagnostics) {
  for (const Collector& collector : collectors)
    CollectorPlacer(grammar, collector, equations, layout).run(diagnostics);
}

void addTwinCollections(llvm::ArrayRef<Collector> collectors, Equations& equations) {
  if (collectors.empty())
    return;
  auto& twins = equations.paths[equations.statements[collectors.front().start].rule].twins;
  const std::set known(twins.begin(), twins.end());
  auto haveTwins = [&](const Occurrence& first, const Occurrence& second) {
    for (ExprId ours : first.symbols)
      for (ExprId theirs : second.symbols)
        if (known.contains(
                std::minmax(equations.occurrenceOf[ours], equations.occurrenceOf[theirs])))
          return true;
    return false;
  };
  for (auto [index, collector] : llvm::enumerate(collectors))
    for (const Collector& other : collectors.take_front(index)) {
      const Variable& first = equations.variables[other.variable];
      const Variable& second = equations.variables[collector.variable];
      if (first.attribute == second.attribute &&
          haveTwins(equations.occurrences[first.occurrence],
                    equations.occurrences[second.occurrence]))
        twins.emplace_back(first.occurrence, second.occurrence);
    }
}

void warnOfUnreadRest(const Grammar& grammar, size_t firstStatement, const Equations& equations,
                      Diagnostics& diagnostics) {
  auto statements = llvm::drop_begin(equations.statements, firstStatement);
  std::set<OccurrenceId> read;
  for (const Statement& statement : statements)
    for (const Access& access : statement.accesses)
      if (access.reads)
        read.insert(equations.variables[access.variable].occurrence);
  for (const Statement& statement : statements)
    for (const Access& access : statement.accesses) {
      const Occurrence& first = occurrenceOfVariable(equations, access.variable);
      if (!statement.block || access.writes || first.isLeftSide() || first.collection)
        continue;
      forEachExpr(grammar, first.scope, [&](ExprId id) {
        const Expr& expr = grammar.exprs[id];
        if (expr.kind != Expr::Kind::Symbol ||
            equations.occurrences[equations.occurrenceOf[id]].name != first.name ||
            !repeatsWithin(grammar, equations, id, first.scope) ||
            (expr.label.empty() && !storesVectorOf(equations, statement, access.variable)) ||
            !read.insert(equations.occurrenceOf[id]).second)
          return;
        diagnostics
            .warning({"only-first-symbol"}, statement.span,
                     "here '{}' means only the one outside the loop, and nothing reads the others",
                     first.name)
            .notes.push_back({expr.span, "to get them all as a vector, write the whole list as one "
                                         "loop, as in x % ','; or give this a label of its own"});
      });
    }
}

} // namespace anoa
