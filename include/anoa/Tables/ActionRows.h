// The choice of an LR state as a row of a table. anoa's own tables and Bison's differ only in how
// they number things, and in which reduction they take by default.
#pragma once

#include "anoa/Analysis/Lr.h"
#include "anoa/Tables/RowPacker.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa {

/// Of the reductions that `isEligible`, the one that the most tokens call for; the earliest among
/// equals. Both are indices into the state's `reductions`.
std::optional<unsigned> commonestReduction(const LrState& state,
                                           llvm::function_ref<bool(unsigned)> isEligible);

struct ActionNumbering {
  llvm::function_ref<uint32_t(TokenId)> column;
  llvm::function_ref<int32_t(const LrReduction&)> reduce;
  /// Only needed for a state that looks ahead.
  llvm::function_ref<int32_t(const OpenChoice&, TokenId)> choose = nullptr;
};

/// A shift is its target, and an error is 0. The row leaves out what the default covers: the
/// reduction `byDefault`, or without one, the errors.
std::vector<SparseRow::Entry> listActions(const LrState& state, std::optional<unsigned> byDefault,
                                          const ActionNumbering& numbering);

} // namespace anoa
