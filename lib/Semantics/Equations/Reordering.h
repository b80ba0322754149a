// Where a dependence forbids the order written, the statements are moved once, here, so that every
// plan has the same order to keep.
//
//   T : '(' x=T ')' { $x.depth = $$.depth + 1; } ;     is read as if the block stood before `x`
//   S : { $$.v = f($x.v); } x=T ;                      after `x`, if that too runs opaque code
//
// Statements that write one variable keep their order, so no value changes.
#pragma once

#include "../Statements/Blocks.h"

namespace anoa {

/// Warns of each statement that changes places with one that it may disturb.
void reorderStatements(const Grammar& grammar, const Equations& equations, RuleLayout& layout,
                       Diagnostics& diagnostics);

/// Warns, at both places, that two statements which use `shared` do not run in the order written.
void warnOfOrder(const Statement& other, const Statement& moved, llvm::StringRef shared,
                 Diagnostics& diagnostics);

} // namespace anoa
