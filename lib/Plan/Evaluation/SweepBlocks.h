// The control flow of one pass over the children of a node.
#pragma once

#include "anoa/Plan/Evaluation/SweepCode.h"

namespace anoa {

/// `work` has an entry for each arc of `states`, in order. The pass ends as soon as no work is left
/// on any path, so there are no blocks if there is no work at all.
std::vector<SweepBlock> planSweepBlocks(const RuleOperations& states,
                                        llvm::ArrayRef<ChildSwitch> switches,
                                        llvm::ArrayRef<std::vector<SweepInstruction>> work);

} // namespace anoa
