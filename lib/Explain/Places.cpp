#include "Places.h"

#include <cassert>

namespace anoa {
namespace {

bool liesWithin(Span inner, Span outer) {
  return outer.begin <= inner.begin && inner.end <= outer.end;
}

ExprId originWithin(const Grammar& grammar, const Arc& arc, ExprId alternative) {
  for (ExprId origin : arc.origins)
    if (liesWithin(grammar.exprs[origin].span, grammar.exprs[alternative].span))
      return origin;
  return {};
}

} // namespace

Handle::Handle(const Net& net, const Reading& reading, size_t node)
    : rule(reading.steps[node].symbol.rule()), children(reading.childrenOf(node)),
      end(net.machines[rule].initial) {
  for (size_t child : children) {
    arcs.push_back(net.states[end].arcOn(reading.steps[child].symbol));
    assert(arcs.back() && "the children of a node are a path through its machine");
    end = arcs.back()->target;
  }
  assert(net.states[end].isFinal() && "a node is a whole match of its rule");
}

ExprId alternativeOf(const Grammar& grammar, RuleId rule, const Exit& exit) {
  if (grammar.dialect == Grammar::Dialect::Bison)
    return grammar.productions[exit.tag].sequence;
  if (ExprId body = grammar.rules[rule].body)
    for (ExprId alternative : grammar.exprs[body].children)
      if (grammar.exprs[alternative].span == exit.span)
        return alternative;
  return {};
}

ExprId alternativeOf(const Grammar& grammar, const Net& net, const Handle& handle) {
  auto hasPath = [&](ExprId alternative) {
    return llvm::all_of(handle.arcs,
                        [&](const Arc* arc) { return originWithin(grammar, *arc, alternative); });
  };
  ExprId best = alternativeOf(grammar, handle.rule, net.states[handle.end].exits.front());
  if (!best || hasPath(best))
    return best;
  // A longer alternative may have the path as its beginning.
  auto length = [&](ExprId id) { return grammar.exprs[id].children.size(); };
  ExprId shortest;
  for (ExprId alternative : grammar.exprs[grammar.rules[handle.rule].body].children)
    if (hasPath(alternative) && (!shortest || length(alternative) < length(shortest)))
      shortest = alternative;
  return shortest ? shortest : best;
}

std::vector<ExprId> alternativesEnding(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                       const Backlinks& links, LrStateId state, StateId item,
                                       const Exit& exit) {
  RuleId rule = syntax.net.states[item].machine;
  ExprId written = alternativeOf(grammar, rule, exit);
  if (!written)
    return {};
  if (grammar.dialect == Grammar::Dialect::Bison)
    return {written};
  std::vector<const Arc*> lastArcs;
  for (auto [symbol, from] : links.arcsInto[item])
    if (llvm::any_of(
            Backlinks::on(links.transitionsInto[state], symbol),
            [&, from = from](auto link) { return syntax.automaton.states[link.from].find(from); }))
      lastArcs.push_back(syntax.net.states[from].arcOn(symbol));
  std::vector<ExprId> found;
  for (ExprId alternative : grammar.exprs[grammar.rules[rule].body].children) {
    auto items = llvm::reverse(grammar.exprs[alternative].children);
    auto last = llvm::find_if(items, [&](ExprId id) {
      return grammar.exprs[id].kind == Expr::Kind::Symbol || !grammar.exprs[id].children.empty();
    });
    if (last != items.end() &&
        llvm::any_of(lastArcs, [&](const Arc* arc) { return originWithin(grammar, *arc, *last); }))
      found.push_back(alternative);
  }
  return found.empty() ? std::vector{written} : found;
}

Span placeOf(const Grammar& grammar, const Arc& arc, ExprId alternative) {
  if (arc.origins.empty())
    return grammar.rules[arc.symbol.isRule() ? arc.symbol.rule() : grammar.entries.front()].span;
  ExprId origin = alternative ? originWithin(grammar, arc, alternative) : ExprId();
  return grammar.exprs[origin ? origin : arc.origins.front()].span;
}

Span placeOf(const Grammar& grammar, const Net& net, const Handle& handle) {
  ExprId alternative = alternativeOf(grammar, net, handle);
  return alternative ? grammar.exprs[alternative].span : net.states[handle.end].exits.front().span;
}

} // namespace anoa
