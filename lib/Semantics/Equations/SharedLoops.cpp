#include "SharedLoops.h"

#include "../Statements/CollectedValues.h"

namespace anoa {
namespace {

/// The symbols of one alternative, each with that at the same place in another.
using SymbolPairs = std::vector<std::pair<ExprId, ExprId>>;

std::vector<ExprId> childrenWithSymbols(const Grammar& grammar, ExprId id) {
  std::vector<ExprId> found;
  for (ExprId child : grammar.exprs[id].children)
    if (const Expr& expr = grammar.exprs[child];
        expr.kind == Expr::Kind::Symbol || !expr.children.empty())
      found.push_back(child);
  return found;
}

/// Whether the two are written alike, but for labels, blocks and outputs.
bool pairSymbols(const Grammar& grammar, ExprId first, ExprId second, SymbolPairs& pairs) {
  const Expr& ours = grammar.exprs[first];
  const Expr& theirs = grammar.exprs[second];
  if (ours.kind != theirs.kind || ours.min != theirs.min || ours.max != theirs.max)
    return false;
  if (ours.kind == Expr::Kind::Symbol) {
    pairs.emplace_back(first, second);
    return ours.symbol == theirs.symbol;
  }
  return std::ranges::equal(childrenWithSymbols(grammar, first),
                            childrenWithSymbols(grammar, second),
                            [&](ExprId a, ExprId b) { return pairSymbols(grammar, a, b, pairs); });
}

/// The symbols of `other` that stand for those of the collection, in the items with which both
/// begin. None unless a loop comes before the two can be told apart.
llvm::SmallVector<ExprId, 1> sharedSymbols(const Grammar& grammar, const Occurrence& collection,
                                           ExprId other) {
  llvm::SmallVector<ExprId, 1> shared;
  bool hasLoop = false;
  std::vector<ExprId> ourItems = childrenWithSymbols(grammar, collection.scope);
  std::vector<ExprId> theirItems = childrenWithSymbols(grammar, other);
  for (auto [ours, theirs] : llvm::zip(ourItems, theirItems)) {
    SymbolPairs pairs;
    if (!pairSymbols(grammar, ours, theirs, pairs))
      break;
    for (auto [symbol, counterpart] : pairs)
      if (llvm::is_contained(collection.symbols, symbol))
        shared.push_back(counterpart);
    if (!shared.empty())
      forEachExpr(grammar, ours, [&](ExprId id) { hasLoop |= isLoop(grammar.exprs[id]); });
  }
  return hasLoop ? shared : llvm::SmallVector<ExprId, 1>();
}

/// A value that its alternative uses is left to that, which may move it.
bool isInUse(const Equations& equations, size_t firstVariable, VariableId collection,
             ExprId symbol) {
  const Collection& wanted = *equations.collectionOf(collection);
  if (AttributeId attribute = equations.variables[wanted.sources.front()].attribute)
    return static_cast<bool>(equations.variableOf(equations.occurrenceOf[symbol], attribute));
  return llvm::any_of(
      llvm::drop_begin(equations.variables, firstVariable), [&](const Variable& other) {
        return other.attribute == equations.variables[collection].attribute &&
               llvm::is_contained(equations.occurrences[other.occurrence].symbols, symbol);
      });
}

} // namespace

bool collectInSharedLoops(const Grammar& grammar, size_t firstVariable, Equations& equations) {
  const size_t lastVariable = equations.variables.size();
  for (size_t index = firstVariable; index < lastVariable; ++index) {
    const VariableId id(index);
    // A conversion may stop the evaluation, which only its own alternative may do.
    if (!equations.collectionOf(id) || equations.collectionOf(id)->part == Collection::Part::Number)
      continue;
    const Occurrence original = equations.occurrences[equations.variables[id].occurrence];
    const Expr& choice = grammar.exprs[equations.parentOf[original.scope]];
    if (choice.kind != Expr::Kind::Choice)
      continue;
    for (ExprId other : choice.children) {
      Occurrence copy = original;
      copy.scope = other;
      copy.symbols = sharedSymbols(grammar, original, other);
      if (!copy.symbols.empty() && llvm::none_of(copy.symbols, [&](ExprId symbol) {
            return isInUse(equations, firstVariable, id, symbol);
          }))
        addCollection(grammar, std::move(copy), equations.variables[id].attribute,
                      equations.variables[original.collection->sources.front()].attribute,
                      equations);
    }
  }
  return equations.variables.size() > lastVariable;
}

} // namespace anoa
