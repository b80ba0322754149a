// The blocks and outputs of one rule as statements, each at the place where it is written.
#pragma once

#include "Locals.h"
#include "OutsideState.h"

#include "llvm/ADT/DenseMap.h"

namespace anoa {

/// A statement, or else an expression that is not a block or an output.
struct SequenceItem {
  StatementId statement;
  ExprId expr;

  friend bool operator==(const SequenceItem&, const SequenceItem&) = default;
};

/// The items of each Sequence, Block and output of a rule. A symbol or a labelled choice may have
/// items too: itself, and then what collects its values.
using RuleLayout = llvm::DenseMap<ExprId, std::vector<SequenceItem>>;

struct RuleBlocks {
  RuleLayout layout;
  /// Some local keeps several C++ statements together, so sharing could make a difference.
  bool hasGroups = false;
};

/// With LocalSharing::No, it shares them in those blocks that visibly need it.
RuleBlocks readBlocks(const Grammar& grammar, const OutsideState& outside, RuleId rule,
                      LocalSharing sharing, Equations& equations, Diagnostics& diagnostics);

} // namespace anoa
