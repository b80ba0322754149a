// The paths through the alternatives of one rule, in the order of preference, with the field of
// each symbol on them. It is what the steps of findTreeTypes share.
#pragma once

#include "anoa/Support/Budget.h"
#include "anoa/Trees/TreeTypes.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/SmallVector.h"

namespace anoa {

struct FieldPaths {
  struct Node {
    /// The earlier alternative, and one more round of a loop, come first.
    llvm::SmallVector<uint32_t, 2> next;
    /// A Symbol to read on the way to the only next node; none if the way is free.
    ExprId leaf;
    /// 0 for a literal with no label.
    uint32_t field = 0;
    uint32_t alternative = 0;
  };
  struct Alternative {
    /// None for a drawn machine.
    ExprId expr;
    ViewId type;
    /// Its nodes are those from `start` to before `limit`.
    uint32_t start = 0;
    uint32_t end = 0;
    uint32_t limit = 0;

    // These come from findLadders.

    Passing passing = Passing::Never;
    std::vector<RuleId> passesTo;
    /// The fields of those rules, unless they are in brackets.
    std::vector<uint32_t> loneFields;
    /// Some of its nodes do not pass.
    bool isCase = true;
  };
  struct Field {
    std::string name;
    /// Where it is first written.
    Span span;
    bool isLabel = false;
  };

  ViewId type;
  std::vector<Node> nodes;
  std::vector<Alternative> alternatives;
  std::map<uint32_t, Field> fields;

  bool isEnd(uint32_t node) const { return node == alternatives[nodes[node].alternative].end; }

  /// Goes along free ways from `from`, in the order of preference, through each node that `enter`
  /// lets it. Calls `reach` with those that read a symbol or end an alternative.
  void follow(uint32_t from, llvm::function_ref<bool(uint32_t)> enter,
              llvm::function_ref<void(uint32_t)> reach) const;
};

/// The work of findTreeTypes so far.
struct TreeStudy {
  const Grammar& grammar;
  Diagnostics& diagnostics;
  Budget budget;
  TreeTypes types;
  IdVector<RuleId, FieldPaths> rules;

  /// Reports the limit once it is passed.
  bool isTooLarge(RuleId rule);
};

/// Where an expression's label or `#Name` stands.
inline Span spanOfName(const Expr& expr) {
  return expr.nameSpan == Span{} ? expr.span : expr.nameSpan;
}

// The steps, in order. Each is false if the next cannot run.

/// Fills in `rules`, `types.labels`, and the views of rules and alternatives with their names.
bool findFieldPaths(TreeStudy& study);
/// Decides which alternatives pass, and which rules are levels.
bool findLadders(TreeStudy& study);
bool buildLabelAutomaton(TreeStudy& study);
/// Gives the views their C++ names, accessors and cases.
bool describeViews(TreeStudy& study);

} // namespace anoa
