#include "PathGraph.h"

#include "anoa/Grammar/Thompson.h"

#include <cassert>
#include <map>

namespace anoa {
namespace {

/// Drops each node that only leads on by one ε edge. The alternatives of a choice then end in one
/// node, which keeps a subset construction from telling them apart.
PathGraph withoutDetours(PathGraph graph) {
  auto isDetour = [&](uint32_t index) {
    const PathGraph::Node& node = graph.nodes[index];
    return index != 0 && !node.exit && !node.drawnNumber && node.edges.size() == 1 &&
           !node.edges.front().step;
  };
  constexpr uint32_t Unknown = UINT32_MAX;
  std::vector<uint32_t> numbers(graph.nodes.size(), Unknown);
  uint32_t kept = 0;
  for (uint32_t index = 0; index < numbers.size(); ++index)
    if (!isDetour(index))
      numbers[index] = kept++;
  for (uint32_t index = 0; index < numbers.size(); ++index) {
    llvm::SmallVector<uint32_t> chain;
    uint32_t end = index;
    for (; numbers[end] == Unknown; end = graph.nodes[end].edges.front().target) {
      assert(chain.size() < numbers.size() && "each loop has a way out");
      chain.push_back(end);
    }
    for (uint32_t detour : chain)
      numbers[detour] = numbers[end];
  }

  PathGraph result;
  for (uint32_t index = 0; index < numbers.size(); ++index)
    if (!isDetour(index))
      for (PathGraph::Edge& edge : result.nodes.emplace_back(std::move(graph.nodes[index])).edges)
        edge.target = numbers[edge.target];
  return result;
}

class PathGraphBuilder final : ThompsonConstruction {
public:
  PathGraphBuilder(const Grammar& grammar, RuleId rule, uint32_t maxCount, size_t maxSize)
      : ThompsonConstruction(grammar, maxCount, maxSize), rule(rule) {}

  std::optional<PathGraph> build() {
    if (!addRule(addNode(), rule))
      return std::nullopt;
    PathGraph result = withoutDetours(std::move(graph));
    result.steps = steps();
    return result;
  }

private:
  Node addNode() override {
    graph.nodes.emplace_back();
    return graph.nodes.size() - 1;
  }

  /// An empty alternative needs an edge of its own, to keep its place among the others.
  Node addExpr(Node from, ExprId id) override {
    const Expr& expr = grammar.exprs[id];
    bool isAlternative = expr.kind == Expr::Kind::Sequence && grammar.looksAhead();
    return ThompsonConstruction::addExpr(isAlternative ? addEdge(from, {}) : from, id);
  }

  Node addDrawnState(unsigned number) override {
    Node node = addNode();
    graph.nodes[node].drawnNumber = number;
    return node;
  }

  void addEpsilon(Node from, Node to) override { graph.nodes[from].edges.push_back({{}, to}); }

  Node addEdge(Node from, ExprId step) {
    Node to = addNode();
    graph.nodes[from].edges.push_back({step, to});
    return to;
  }

  Node addLeaf(Node from, ExprId leaf) override {
    Expr::Kind kind = grammar.exprs[leaf].kind;
    return kind == Expr::Kind::Symbol || kind == Expr::Kind::Prec ? addEdge(from, leaf) : from;
  }

  /// An empty alternative ends where others begin, so each gets a last node of its own.
  void addExit(Node node, ExprId alternative) override {
    Node last = alternative ? addEdge(node, {}) : node;
    graph.nodes[last].exit =
        alternative ? grammar.exprs[alternative].span : grammar.rules[rule].span;
  }

  RuleId rule;
  PathGraph graph;
};

} // namespace

std::optional<Symbol> symbolOn(const Grammar& grammar, PathGraph::Edge edge) {
  if (edge.step && grammar.exprs[edge.step].kind == Expr::Kind::Symbol)
    return grammar.exprs[edge.step].symbol;
  return std::nullopt;
}

PathState PathState::after(const Grammar& grammar, PathGraph::Edge edge) const {
  const Expr* step = edge.step ? &grammar.exprs[edge.step] : nullptr;
  bool isPrec = step && step->kind == Expr::Kind::Prec;
  if (!step || (!isPrec && (isFixed || step->symbol.isRule())))
    return {edge.target, precedence, isFixed, giver};
  return {edge.target, grammar.tokens[step->symbol.token()].precedence, isPrec, edge.step};
}

std::optional<PathGraph> exactPaths(const Grammar& grammar, RuleId rule, size_t maxSize) {
  return PathGraphBuilder(grammar, rule, Unbounded, maxSize).build();
}

PathGraph roughPaths(const Grammar& grammar, RuleId rule) {
  return *PathGraphBuilder(grammar, rule, 1, SIZE_MAX).build();
}

std::optional<Span> findNondeterminism(const Grammar& grammar, RuleId rule) {
  const DrawnMachine& drawn = *grammar.rules[rule].drawn;
  if (!llvm::all_equal(drawn.initials))
    return grammar.rules[rule].span;
  std::map<std::pair<unsigned, Symbol>, unsigned> targets;
  for (const DrawnMachine::Arc& arc : drawn.arcs) {
    if (!arc.symbol)
      return arc.span;
    auto known = targets.try_emplace({arc.from, grammar.exprs[arc.symbol].symbol}, arc.to).first;
    if (known->second != arc.to)
      return arc.span;
  }
  return std::nullopt;
}

} // namespace anoa
