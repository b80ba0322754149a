// The order of statements and symbols within each sequence of a rule.
//
//   T : '(' x=T ')' { $x.depth = $$.depth + 1; $$.v = $x.v; }
//
// is read as if the first statement stood before `x`, which needs it.
#pragma once

#include "anoa/Semantics/Equations.h"

#include "llvm/ADT/DenseMap.h"

namespace anoa {

/// A statement, or else an expression that is not a block or an output.
struct SequenceItem {
  StatementId statement;
  ExprId expr;
};

/// The items of each Sequence, Block and output of a rule.
using RuleLayout = llvm::DenseMap<ExprId, std::vector<SequenceItem>>;

/// Moves definitions of inherited attributes forward. Statements that touch one variable keep
/// their order, so the meaning stays.
void hoistInheritedDefinitions(const Grammar& grammar, const Equations& equations,
                               RuleLayout& layout);

} // namespace anoa
