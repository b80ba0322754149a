// What a statement does to its variables, and to the world outside them.
//
//   $$.v = f($x.v);      writes $$.v; reads $x.v, and may move it
//   $$.v += $x.v;        updates $$.v
//   if (c) $$.v = 1;     writes $$.v under a condition
//   print($x.v);         writes nothing, so it is an effect
//
// Without types, this is judged from the tokens next to each reference. Every such judgement is
// made here, and the schedules trust the result.
#pragma once

#include "Mentions.h"
#include "SharedNames.h"

namespace anoa {

/// An unconditional `$x.a = ...;` that is the statement's first mention of the variable. Where the
/// variable has no value yet, the right side can construct it.
struct PlainAssignment {
  Reference target;
  /// The token of its `;`.
  size_t semicolon = 0;
  /// The right side is `{...}`.
  bool isBraced = false;
};

struct Usage {
  /// One for each of Mentions::variables.
  llvm::SmallVector<Access, 4> accesses;
  Traits traits;
  std::vector<PlainAssignment> assignments;
};

Usage findUsage(const Grammar& grammar, const Equations& equations, const SharedNames& shared,
                const StatementTokens& tokens, const Mentions& mentions);

} // namespace anoa
