// Which attributes a statement defines, updates and reads. The language says so by their place:
//
//   $$.v = f($x.v);      writes $$.v; reads $x.v
//   $$.v += $x.v;        updates $$.v
//   if (c) $$.v = 1;     writes $$.v under a condition
//   print($x.v);         writes nothing, so it is an effect
//
// What else its C++ may do is for the later steps in Statements.h.
#pragma once

#include "Mentions.h"

namespace anoa {

/// An unconditional `$x.a = ...;`. Where the variable has no value yet, the right side can
/// construct it.
struct PlainAssignment {
  Reference target;
  /// The token of its `;`.
  size_t semicolon = 0;
  Fragment::Form form = Fragment::Form::Any;
  bool readsTarget = false;
};

struct Usage {
  /// One for each of Mentions::variables.
  llvm::SmallVector<Access, 4> accesses;
  Traits traits;
  std::vector<PlainAssignment> assignments;
  /// The first tokens of the references that are assigned or updated.
  llvm::SmallVector<size_t> targets;

  bool isTarget(const Reference& reference) const {
    return llvm::binary_search(targets, reference.begin);
  }
};

Usage findUsage(const Equations& equations, const Surroundings& surroundings,
                const StatementTokens& tokens, const Mentions& mentions);

} // namespace anoa
