// The class of an attribute grammar, and the graphs that it is read from (Crespi Reghizzi,
// Breveglieri and Morzenti, "Formal Languages and Compilation"; Knuth, "Semantics of context-free
// languages", with its correction).
//
//   S : List '*' Factor { $List.factor = $Factor.total; } ;
//
// has the dependence Factor.total -> List.factor, and so the sibling edge Factor -> List. That
// goes from right to left: the grammar is not L, but one sweep that visits Factor first will do.
#pragma once

#include "anoa/Semantics/Equations.h"

#include "llvm/ADT/StringRef.h"

namespace anoa {

/// From the fastest to evaluate to the slowest. A grammar's class is the first that holds.
enum class AttributeClass { None, S, L, OneSweep, MultiSweep, Circular };

/// `none`, `S`, `L`, `one-sweep`, `multi-sweep` or `circular`.
llvm::StringRef attributeClassName(AttributeClass attributeClass);

/// The graphs of one alternative, for display. All paths through its options and loops are drawn
/// on top of each other, so a cycle here need not be one that any tree has.
struct DependenceGraph {
  struct Node {
    /// `$x.a` or `$$.a`; in the sibling graph, `x`.
    std::string label;
    OccurrenceId occurrence;
    /// None in the sibling graph.
    AttributeId attribute;
  };
  /// `to` needs `from`. Both are indices of nodes.
  struct Edge {
    unsigned from = 0;
    unsigned to = 0;
    /// The equation that makes it.
    Span span;
    bool isImplied = false;
  };

  RuleId rule;
  /// The alternative, a Sequence; none in a drawn rule.
  ExprId alternative;
  /// Every attribute of the left side, then of each child from left to right, inherited ones first.
  std::vector<Node> nodes;
  /// An update has no edge from its attribute to itself.
  std::vector<Edge> edges;
  /// The children that have attributes, from left to right.
  std::vector<Node> siblings;
  /// An inherited attribute of `to` needs, directly or not, a synthesized attribute of `from`.
  std::vector<Edge> siblingEdges;
};

struct AttributeAnalysis {
  AttributeClass attributeClass = AttributeClass::None;
  /// In the order of the rules. Alternatives without attributes are left out.
  std::vector<DependenceGraph> graphs;
  /// For L and slower, the one dependence that keeps the grammar out of the next faster class.
  std::optional<Note> obstacle;
};

/// A circular grammar is also an error, which shows the cycle and an input that has it. So is one
/// whose exact test passes limits::CircularityGraphs.
AttributeAnalysis classifyAttributes(const Grammar& grammar, const Equations& equations,
                                     Diagnostics& diagnostics);

} // namespace anoa
