#include "PathGraph.h"

#include <map>

namespace anoa {
namespace {

class PathBuilder {
public:
  PathBuilder(const Grammar& grammar, uint32_t maxCount, size_t budget)
      : grammar(grammar), maxCount(maxCount), budget(budget) {}

  std::optional<PathGraph> build(const Rule& rule) && {
    uint32_t start = addNode();
    if (rule.drawn) {
      addDrawing(*rule.drawn, start, rule.span);
      return std::move(graph);
    }
    for (ExprId alternative : grammar.exprs[rule.body].children) {
      uint32_t end = addNode();
      graph.nodes[end].exit = grammar.exprs[alternative].span;
      connect(alternative, start, end);
    }
    if (budget == 0)
      return std::nullopt;
    return std::move(graph);
  }

private:
  uint32_t addNode() {
    graph.nodes.emplace_back();
    return graph.nodes.size() - 1;
  }

  void addEdge(uint32_t from, uint32_t to, ExprId step = {}) {
    graph.nodes[from].edges.push_back({step, to});
  }

  void addDrawing(const DrawnMachine& drawn, uint32_t start, Span name) {
    std::map<unsigned, uint32_t> nodes;
    auto nodeOf = [&](unsigned number) {
      auto [entry, isNew] = nodes.try_emplace(number);
      if (isNew) {
        entry->second = addNode();
        graph.nodes.back().drawnNumber = number;
      }
      return entry->second;
    };
    for (unsigned initial : drawn.initials)
      addEdge(start, nodeOf(initial));
    for (const DrawnMachine::Arc& arc : drawn.arcs) {
      uint32_t from = nodeOf(arc.from);
      addEdge(from, nodeOf(arc.to), arc.symbol);
    }
    for (unsigned number : drawn.finals) {
      uint32_t node = nodeOf(number);
      graph.nodes[node].exit = name;
    }
  }

  /// Adds no edge into `from` or out of `to`, so that alternatives can share both.
  void connect(ExprId id, uint32_t from, uint32_t to) {
    if (budget == 0)
      return;
    --budget;
    const Expr& expr = grammar.exprs[id];
    switch (expr.kind) {
    case Expr::Kind::Symbol:
    case Expr::Kind::Prec: addEdge(from, to, id); break;
    case Expr::Kind::Block:
    case Expr::Kind::OutputText:
    case Expr::Kind::OutputLabel: addEdge(from, to); break;
    case Expr::Kind::Sequence: connectSequence(expr.children, from, to); break;
    case Expr::Kind::Choice:
      for (ExprId child : expr.children)
        connect(child, from, to);
      break;
    case Expr::Kind::Repeat: connectRepeat(expr, from, to); break;
    case Expr::Kind::Separated: connectLoop(expr.children[0], expr.children[1], from, to); break;
    }
  }

  uint32_t extend(ExprId expr, uint32_t from) {
    uint32_t to = addNode();
    connect(expr, from, to);
    return to;
  }

  void connectSequence(llvm::ArrayRef<ExprId> items, uint32_t from, uint32_t to) {
    if (items.empty()) {
      addEdge(from, to);
      return;
    }
    for (ExprId item : items.drop_back())
      from = extend(item, from);
    connect(items.back(), from, to);
  }

  void connectRepeat(const Expr& repeat, uint32_t from, uint32_t to) {
    bool loops = repeat.max == Unbounded;
    uint32_t min = std::min(repeat.min, maxCount);
    // A loop is itself the last copy that is required.
    uint32_t copies = loops ? std::max(min, 1U) - 1 : std::min(repeat.max, maxCount);
    for (uint32_t count = 0; count < copies && budget != 0; ++count) {
      if (count >= min)
        addEdge(from, to);
      from = extend(repeat.children[0], from);
    }
    if (copies >= min)
      addEdge(from, to);
    if (loops)
      connectLoop(repeat.children[0], {}, from, to);
  }

  void connectLoop(ExprId item, ExprId separator, uint32_t from, uint32_t to) {
    uint32_t head = addNode();
    addEdge(from, head);
    uint32_t tail = extend(item, head);
    addEdge(tail, to);
    if (separator)
      connect(separator, tail, head);
    else
      addEdge(tail, head);
  }

  const Grammar& grammar;
  uint32_t maxCount;
  size_t budget;
  PathGraph graph;
};

} // namespace

std::optional<PathGraph> exactPaths(const Grammar& grammar, RuleId rule, size_t maxSize) {
  return PathBuilder(grammar, Unbounded, maxSize).build(grammar.rules[rule]);
}

PathGraph roughPaths(const Grammar& grammar, RuleId rule) {
  return *PathBuilder(grammar, 1, SIZE_MAX).build(grammar.rules[rule]);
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
