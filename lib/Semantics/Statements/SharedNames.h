// The C++ names through which a statement reaches state that other code sees too.
#pragma once

#include "anoa/Grammar/Grammar.h"

#include "llvm/ADT/StringSet.h"

namespace anoa {

struct SharedNames {
  /// Of each `%param`.
  llvm::StringSet<> parameters;
  /// The parameters, and the names from `%header` and `%source`, that a scanner action uses.
  llvm::StringSet<> scanner;
};

SharedNames findSharedNames(const Grammar& grammar);

} // namespace anoa
