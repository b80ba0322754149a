#include "Hoisting.h"

#include "llvm/ADT/BitVector.h"

namespace anoa {
namespace {

class Hoister {
public:
  Hoister(const Grammar& grammar, const Equations& equations, RuleLayout& layout)
      : grammar(grammar), equations(equations), layout(layout) {
    for (const auto& [sequence, items] : layout)
      for (const SequenceItem& item : items)
        if (item.statement)
          for (const Access& access : equations.statements[item.statement].accesses)
            if (access.writes)
              writes[access.variable].push_back(&access);
  }

  void run() {
    for (auto& [sequence, items] : layout)
      for (size_t at = 0; at < items.size(); ++at)
        if (items[at].statement)
          if (size_t symbol = firstInheritor(items, at); symbol < at)
            hoist(items, at, symbol);
  }

private:
  using Items = std::vector<SequenceItem>;

  bool holds(const SequenceItem& item, OccurrenceId occurrence) const {
    return item.expr && llvm::any_of(equations.occurrences[occurrence].symbols, [&](ExprId symbol) {
             while (symbol && symbol != item.expr)
               symbol = equations.parentOf[symbol];
             return static_cast<bool>(symbol);
           });
  }

  /// The first item that inherits what the statement at `at` writes, or `at`.
  size_t firstInheritor(const Items& items, size_t at) const {
    for (size_t i = 0; i < at; ++i)
      for (const Access& access : equations.statements[items[at].statement].accesses) {
        const Variable& variable = equations.variables[access.variable];
        if (access.writes && variable.kind == Variable::Kind::Defined &&
            holds(items[i], variable.occurrence))
          return i;
      }
    return at;
  }

  /// Every read of such a variable sees the same value, wherever it stands.
  bool hasOneValue(VariableId variable) const {
    auto found = writes.find(variable);
    return found != writes.end() && found->second.size() == 1 && !found->second.front()->reads;
  }

  /// Whether `later` cannot move in front of `earlier`.
  bool mustStayBehind(const Statement& earlier, const Statement& later) const {
    for (const Access& first : earlier.accesses)
      for (const Access& second : later.accesses)
        if (first.variable == second.variable &&
            (first.writes || (second.writes && !hasOneValue(first.variable))))
          return true;
    return false;
  }

  bool definesWhatItReads(const Statement& definition, const Statement& reader) const {
    for (const Access& write : definition.accesses)
      for (const Access& read : reader.accesses)
        if (write.writes && write.variable == read.variable && hasOneValue(read.variable))
          return true;
    return false;
  }

  /// Whether `moving` updates the value that an implied copy may hand to the symbol `expr`.
  bool changesInheritance(ExprId expr, const Statement& moving) const {
    const Occurrence& inheritor = equations.occurrences[equations.occurrenceOf[expr]];
    for (const Access& access : moving.accesses) {
      const Variable& source = equations.variables[access.variable];
      if (!access.writes || source.kind != Variable::Kind::Local)
        continue;
      for (VariableId id : inheritor.variables)
        if (const Variable& target = equations.variables[id];
            target.kind == Variable::Kind::Defined && !hasOneValue(id) &&
            grammar.attributes[target.attribute].name == grammar.attributes[source.attribute].name)
          return true;
    }
    return false;
  }

  bool blocks(ExprId expr, const Statement& moving) const {
    if (grammar.exprs[expr].kind == Expr::Kind::Symbol)
      return changesInheritance(expr, moving);
    auto found = layout.find(expr);
    if (found == layout.end())
      return llvm::any_of(grammar.exprs[expr].children,
                          [&](ExprId child) { return blocks(child, moving); });
    return llvm::any_of(found->second, [&](const SequenceItem& item) {
      return item.expr ? blocks(item.expr, moving)
                       : mustStayBehind(equations.statements[item.statement], moving);
    });
  }

  /// Whether it reads what is known only once `later` has been matched.
  bool needsMatch(const Statement& statement, llvm::ArrayRef<SequenceItem> later) const {
    return llvm::any_of(statement.accesses, [&](const Access& access) {
      const Variable& variable = equations.variables[access.variable];
      if (equations.occurrences[variable.occurrence].isLeftSide())
        return variable.kind == Variable::Kind::Match;
      return variable.kind != Variable::Kind::Defined &&
             llvm::any_of(
                 later, [&](const SequenceItem& item) { return holds(item, variable.occurrence); });
    });
  }

  /// Whether it reads a result of the left side that only an implied copy defines.
  bool needsImpliedCopy(const Statement& statement) const {
    return llvm::any_of(statement.accesses, [&](const Access& access) {
      const Variable& variable = equations.variables[access.variable];
      return variable.kind == Variable::Kind::Defined &&
             equations.occurrences[variable.occurrence].isLeftSide() &&
             !writes.contains(access.variable);
    });
  }

  /// Adds the statement at `at` to `moves`, with all that must go with it in front of `symbol`.
  /// Changes nothing, and is false, if one of them cannot.
  bool addMoves(llvm::BitVector& moves, const Items& items, size_t at, size_t symbol) const {
    llvm::BitVector wanted = moves;
    wanted.set(at);
    for (std::vector<size_t> work{at}; !work.empty();) {
      size_t from = work.back();
      work.pop_back();
      const Statement& moving = equations.statements[items[from].statement];
      if (moving.traits.isEffect || moving.traits.isOutput || needsImpliedCopy(moving) ||
          needsMatch(moving, llvm::ArrayRef(items).drop_front(symbol)))
        return false;
      for (size_t i = symbol; i < items.size(); ++i) {
        if (items[i].expr) {
          if (i < from && blocks(items[i].expr, moving))
            return false;
          continue;
        }
        const Statement& other = equations.statements[items[i].statement];
        bool isNeeded =
            i < from ? mustStayBehind(other, moving) : definesWhatItReads(other, moving);
        if (isNeeded && !wanted.test(i)) {
          wanted.set(i);
          work.push_back(i);
        }
      }
    }
    moves = std::move(wanted);
    return true;
  }

  /// A `require` goes along with what it guards, unless it needs the symbol itself.
  void addGuards(llvm::BitVector& moves, const Items& items, size_t symbol) const {
    auto statementAt = [&](size_t i) { return &equations.statements[items[i].statement]; };
    for (size_t guard = items.size(); guard-- > symbol;)
      if (items[guard].statement && statementAt(guard)->traits.guards &&
          llvm::any_of(moves.set_bits(), [&](size_t i) {
            return i > guard && statementAt(i)->block == statementAt(guard)->block;
          }))
        addMoves(moves, items, guard, symbol);
  }

  void hoist(Items& items, size_t at, size_t symbol) {
    llvm::BitVector moves(items.size());
    if (!addMoves(moves, items, at, symbol))
      return;
    addGuards(moves, items, symbol);
    Items reordered(items.begin(), items.begin() + symbol);
    for (bool moved : {true, false})
      for (size_t i = symbol; i < items.size(); ++i)
        if (moves.test(i) == moved)
          reordered.push_back(items[i]);
    items = std::move(reordered);
  }

  const Grammar& grammar;
  const Equations& equations;
  RuleLayout& layout;
  llvm::DenseMap<VariableId, std::vector<const Access*>> writes;
};

} // namespace

void hoistInheritedDefinitions(const Grammar& grammar, const Equations& equations,
                               RuleLayout& layout) {
  Hoister(grammar, equations, layout).run();
}

} // namespace anoa
