// The values of symbols in options and loops, for the blocks outside them. Each becomes a variable
// that implied statements fill, so the plans need no mechanism of their own for it:
//
//   call : ID '(' [arg % ','] ')' { $$.args = $arg.node; } ;
//
// is read as follows, where `$arg*.node` is the vector:
//
//   call : ID '(' { $arg*.node = {}; } [(arg { $arg*.node.push_back($arg.node); }) % ','] ')'
//          { $$.args = $arg*.node; } ;
//
// Mentions.h makes the variables, as it finds their readers.
#pragma once

#include "../Statements/Blocks.h"

namespace anoa {

/// The statements that fill one collection.
struct Collector {
  VariableId variable;
  StatementId start;
  /// One for each occurrence that gives values.
  std::vector<StatementId> additions;
};

/// For the variables from `firstVariable` on, which are those of one rule's blocks.
std::vector<Collector> addCollectors(const Grammar& grammar, size_t firstVariable,
                                     Equations& equations);

/// Puts the statements into the layout, which must have its final order. A value is added after
/// its last use in its own sequence, so that it can be moved. Finds the reads that are early.
void placeCollectors(const Grammar& grammar, llvm::ArrayRef<Collector> collectors,
                     Equations& equations, RuleLayout& layout, Diagnostics& diagnostics);

/// Collections of the same values of twins are twins, so that `x* 'a' {…} | x* 'b' {…}` stays one
/// loop. The rule's other twins must be known.
void addTwinCollections(llvm::ArrayRef<Collector> collectors, Equations& equations);

/// In `x (',' x)*`, `$x` is the first one. Warns where the statements from `firstStatement` on,
/// which are those of one rule, seem to take it for all of them.
void warnOfUnreadRest(const Grammar& grammar, size_t firstStatement, const Equations& equations,
                      Diagnostics& diagnostics);

} // namespace anoa
