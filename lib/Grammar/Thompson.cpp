#include "anoa/Grammar/Thompson.h"

#include <algorithm>
#include <map>

namespace anoa {

bool ThompsonConstruction::addRule(Node start, RuleId id) {
  const Rule& rule = grammar.rules[id];
  if (rule.drawn)
    addDrawing(start, *rule.drawn);
  else
    for (ExprId alternative : grammar.exprs[rule.body].children)
      addExit(addExpr(start, alternative), alternative);
  return !isTooLarge();
}

void ThompsonConstruction::addDrawing(Node start, const DrawnMachine& drawing) {
  // Nothing is unrolled, so the graph is no larger than its source.
  budget = Budget(SIZE_MAX);
  std::map<unsigned, Node> nodes;
  auto nodeOf = [&](unsigned state) {
    auto [entry, isNew] = nodes.try_emplace(state);
    if (isNew)
      entry->second = addDrawnState(state);
    return entry->second;
  };
  for (unsigned initial : drawing.initials)
    addEpsilon(start, nodeOf(initial));
  for (const DrawnMachine::Arc& arc : drawing.arcs) {
    Node from = nodeOf(arc.from);
    Node after = arc.label() ? addExpr(from, arc.label()) : from;
    addEpsilon(after, nodeOf(arc.to));
  }
  for (unsigned state : drawing.finals)
    addExit(nodeOf(state), {});
}

auto ThompsonConstruction::addExpr(Node from, ExprId id) -> Node {
  if (isTooLarge())
    return from;
  budget.spend();
  const Expr& expr = grammar.exprs[id];
  switch (expr.kind) {
  case Expr::Kind::Sequence:
    for (ExprId item : expr.children)
      from = addExpr(from, item);
    return from;
  case Expr::Kind::Choice: {
    std::vector<Node> ends;
    ends.reserve(expr.children.size());
    for (ExprId alternative : expr.children)
      ends.push_back(addExpr(from, alternative));
    return join(ends);
  }
  case Expr::Kind::Repeat: return addRepeat(from, expr);
  case Expr::Kind::Separated: return addSeparated(from, expr);
  case Expr::Kind::Symbol:
  case Expr::Kind::Block:
  case Expr::Kind::OutputText:
  case Expr::Kind::OutputLabel:
  case Expr::Kind::Prec: break;
  }
  return addLeaf(from, id);
}

auto ThompsonConstruction::addRepeat(Node from, const Expr& repeat) -> Node {
  bool loops = repeat.max == Unbounded;
  uint32_t required = std::min(repeat.min, maxCount);
  // A loop is itself the last copy that is required.
  uint32_t copies = loops ? std::max(required, 1U) : std::min(repeat.max, maxCount);
  // The edge that leaves a lazy repetition comes before the one that goes on.
  std::vector<Node> ends;
  auto mayEnd = [&] { ends.push_back(repeat.isLazy ? join(from) : from); };
  std::optional<Node> head;
  for (uint32_t copy = 0; copy < copies && !isTooLarge(); ++copy) {
    if (copy >= required)
      mayEnd();
    head = join(from);
    from = addExpr(*head, repeat.children[0]);
  }
  mayEnd();
  if (loops && head)
    addEpsilon(from, *head);
  return join(ends);
}

auto ThompsonConstruction::addSeparated(Node from, const Expr& list) -> Node {
  Node head = join(from);
  Node afterItem = addExpr(head, list.children[0]);
  addEpsilon(addExpr(afterItem, list.children[1]), head);
  return join(afterItem);
}

/// A new node, with an ε edge from each of `ends`.
auto ThompsonConstruction::join(llvm::ArrayRef<Node> ends) -> Node {
  Node joined = addNode();
  for (Node end : ends)
    addEpsilon(end, joined);
  return joined;
}

} // namespace anoa
