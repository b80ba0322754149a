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
          if (size_t symbol = firstHeir(items, at); symbol < at)
            hoist(items, at, symbol);
  }

private:
  using Items = std::vector<SequenceItem>;

  bool holds(const SequenceItem& item, PlaceId place) const {
    return item.expr && llvm::any_of(equations.places[place].symbols, [&](ExprId symbol) {
             while (symbol && symbol != item.expr)
               symbol = equations.parentOf[symbol];
             return static_cast<bool>(symbol);
           });
  }

  /// The first item that inherits what the statement at `at` writes, or `at`.
  size_t firstHeir(const Items& items, size_t at) const {
    for (size_t i = 0; i < at; ++i)
      for (const Access& access : equations.statements[items[at].statement].accesses) {
        const Variable& variable = equations.variables[access.variable];
        if (access.writes && variable.kind == Variable::Kind::Defined &&
            holds(items[i], variable.place))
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

  bool blocks(ExprId expr, const Statement& moving) const {
    auto found = layout.find(expr);
    if (found == layout.end())
      return llvm::any_of(grammar.exprs[expr].children,
                          [&](ExprId child) { return blocks(child, moving); });
    return llvm::any_of(found->second, [&](const SequenceItem& item) {
      return item.expr ? blocks(item.expr, moving)
                       : mustStayBehind(equations.statements[item.statement], moving);
    });
  }

  /// A `require` goes along with what it guards, unless it needs the symbol itself.
  bool canGuard(const Statement& guard, const Statement& moving, const Items& items,
                size_t symbol) const {
    if (!guard.traits.guards || guard.traits.isEffect || guard.block != moving.block)
      return false;
    return llvm::none_of(guard.accesses, [&](const Access& access) {
      const Variable& variable = equations.variables[access.variable];
      if (equations.places[variable.place].isLeftSide())
        return variable.kind == Variable::Kind::Match || variable.kind == Variable::Kind::Defined;
      return variable.kind != Variable::Kind::Defined &&
             llvm::any_of(llvm::drop_begin(items, symbol),
                          [&](const SequenceItem& item) { return holds(item, variable.place); });
    });
  }

  void hoist(Items& items, size_t at, size_t symbol) {
    llvm::BitVector moves(items.size());
    moves.set(at);
    for (std::vector<size_t> work{at}; !work.empty();) {
      size_t from = work.back();
      work.pop_back();
      const Statement& moving = equations.statements[items[from].statement];
      if (moving.traits.isEffect || moving.traits.isOutput)
        return;
      for (size_t i = symbol; i < items.size(); ++i) {
        if (items[i].expr) {
          if (i < from && blocks(items[i].expr, moving))
            return;
          continue;
        }
        const Statement& other = equations.statements[items[i].statement];
        bool isNeeded =
            i < from ? mustStayBehind(other, moving) || canGuard(other, moving, items, symbol)
                     : definesWhatItReads(other, moving);
        if (isNeeded && !moves.test(i)) {
          moves.set(i);
          work.push_back(i);
        }
      }
    }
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
