// Left recursion as the reason why a grammar is in no top-down class.
#pragma once

#include "anoa/Analysis/Ell.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa {

/// `left recursion in E and T`, or `left recursion in A (through B)`. There must be a cycle.
std::string describeLeftRecursion(llvm::ArrayRef<CallCycle> cycles,
                                  llvm::function_ref<std::string(Symbol)> nameOf);

} // namespace anoa
