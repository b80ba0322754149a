// Thompson's construction on one rule, written or drawn: a graph with a path for each way through
// it.
//
//   S : 'a' S* | 'b' ;      0 -'a'-> 1 -ε-> 2 -S-> 3 -ε-> 2,  1 -ε-> 4,  3 -ε-> 4,  0 -'b'-> 5
//
// Here is only the shape of sequences, choices and loops. A subclass owns the graph, and says what
// a symbol, a block or the end of the rule adds to it. An expression adds edges out of the node
// that it starts from and none into it, so alternatives can share that node.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Budget.h"

#include "llvm/ADT/ArrayRef.h"

namespace anoa {

class ThompsonConstruction {
public:
  using Node = uint32_t;

  virtual ~ThompsonConstruction() = default;

protected:
  /// Bounded repetition is unrolled, and a count above `maxCount` is read as `maxCount`. The work
  /// stops after `maxSize` expressions, each copy counted.
  ThompsonConstruction(const Grammar& grammar, uint32_t maxCount, size_t maxSize)
      : grammar(grammar), maxCount(maxCount), budget(maxSize) {}

  /// False if the work stopped, and the graph is incomplete.
  bool addRule(Node start, RuleId rule);
  /// Returns the node after the expression. An override may add to it, or lay it out another way.
  virtual Node addExpr(Node from, ExprId expr);

  virtual Node addNode() = 0;
  virtual Node addDrawnState(unsigned /*number*/) { return addNode(); }
  virtual void addEpsilon(Node from, Node to) = 0;
  /// A symbol, block, output or `%prec`. Returns the node after it, which may be `from`.
  virtual Node addLeaf(Node from, ExprId leaf) = 0;
  /// The rule may end at `node`, in `alternative` unless it is drawn.
  virtual void addExit(Node node, ExprId alternative) = 0;
  /// A subclass may have a limit of its own.
  virtual bool isTooLarge() const { return budget.isSpent(); }
  size_t steps() const { return budget.spent(); }

  const Grammar& grammar;

private:
  void addDrawing(Node start, const DrawnMachine& drawing);
  Node addRepeat(Node from, const Expr& repeat);
  Node addSeparated(Node from, const Expr& list);
  Node join(llvm::ArrayRef<Node> ends);

  uint32_t maxCount;
  Budget budget;
};

} // namespace anoa
