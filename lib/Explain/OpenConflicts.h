// What the conflicts that are left to `%lookahead` cost, and which of them are meant.
#pragma once

#include "Causes.h"

namespace anoa {

/// Whether a rule in `%operators` could end in its operand, or let that take an operator.
bool isRankedByOperators(const Grammar& grammar, const SyntaxAnalysis& syntax,
                         const Contest& contest);

/// If the order of readings does not settle it beforehand.
LookaheadCost costOfReadingOn(const Finding& finding);

/// `findings` are all those of the open conflicts.
LookaheadTally tallyLookahead(llvm::ArrayRef<Finding> findings);

} // namespace anoa
