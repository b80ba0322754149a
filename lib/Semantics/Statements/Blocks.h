// The blocks and outputs of one rule as statements, each at the place where it is written.
#pragma once

#include "OutsideState.h"

#include "llvm/ADT/DenseMap.h"

namespace anoa {

/// A statement, or else an expression that is not a block or an output.
struct SequenceItem {
  StatementId statement;
  ExprId expr;

  friend bool operator==(const SequenceItem&, const SequenceItem&) = default;
};

/// The items of each Sequence, Block and output of a rule.
using RuleLayout = llvm::DenseMap<ExprId, std::vector<SequenceItem>>;

struct BlockOptions {
  /// Cut the blocks as finely as their declarations allow.
  bool sharesAllLocals = false;
};

struct RuleBlocks {
  RuleLayout layout;
  /// Some local keeps several C++ statements together, so BlockOptions could make a difference.
  bool hasGroups = false;
};

RuleBlocks readBlocks(const Grammar& grammar, const OutsideState& outside, RuleId rule,
                      BlockOptions options, Equations& equations, Diagnostics& diagnostics);

} // namespace anoa
