// The symbols along the paths through one rule, as a graph (see Thompson.h).
//
//   S : 'a' S* | 'b' ;      0 -'a'-> 1 -ε-> 2 -S-> 3 -ε-> 2,  1 -ε-> 4,  3 -ε-> 4,  0 -'b'-> 5
//
// Node 0 is the start, and no edge enters it. Blocks and outputs are left out. A node's edges are
// in the order in which `%lookahead` prefers them.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/SmallVector.h"

namespace anoa {

struct PathGraph {
  struct Edge {
    /// A Symbol or Prec expression; none for ε.
    ExprId step;
    uint32_t target = 0;
  };
  struct Node {
    llvm::SmallVector<Edge, 2> edges;
    /// The alternative that ends here, if one does.
    std::optional<Span> exit;
    /// The user's number, in a drawn machine.
    std::optional<unsigned> drawnNumber;
  };
  std::vector<Node> nodes;
  /// The expressions that went into it, each copy counted. They may have left no node.
  size_t steps = 0;
};

std::optional<Symbol> symbolOn(const Grammar& grammar, PathGraph::Edge edge);

/// A node, and the precedence of a path that ends there.
struct PathState {
  using Key = std::tuple<uint32_t, Precedence, bool>;

  uint32_t node = 0;
  Precedence precedence;
  /// The precedence is that of a %prec, so later tokens do not change it.
  bool isFixed = false;
  /// A token or %prec that gives this precedence.
  ExprId giver;

  Key key() const { return {node, precedence, isFixed}; }
  PathState after(const Grammar& grammar, PathGraph::Edge edge) const;
};

constexpr size_t MaxPathStates = 20 * limits::MachineStates;

/// Bounded repetition is unrolled. Gives nothing if that would take more than `maxSize` steps.
std::optional<PathGraph> exactPaths(const Grammar& grammar, RuleId rule, size_t maxSize);

/// Reads every count above 1 as 1. That keeps which symbols a path needs, at the size of the
/// source.
PathGraph roughPaths(const Grammar& grammar, RuleId rule);

/// Where a drawn machine first offers a choice: at an ε arc, at a second arc on one symbol, or at
/// its name if it has several initial states. None if it is deterministic.
std::optional<Span> findNondeterminism(const Grammar& grammar, RuleId rule);

} // namespace anoa
