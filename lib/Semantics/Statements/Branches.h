// Whether a statement assigns a variable on every branch, before it reads it.
//
//   if (c) $$.v = 1; else $$.v = 2;      does
//   if (c) $$.v = 1; else $$.v += 2;     does not, and neither does an `if` with no `else`
//
// A branch that throws, or has a `require(false, ...)`, does not count.
#pragma once

#include "StatementTokens.h"

#include <map>

namespace anoa {

/// By the token at which it starts, whether a mention of the variable is an assignment.
using Assignments = std::map<size_t, bool>;

bool assignsOnEveryBranch(const StatementTokens& tokens, const Assignments& mentions);

} // namespace anoa
