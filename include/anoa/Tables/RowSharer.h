// Where hundreds of keywords may stand for a name, many states have long rows of actions that
// differ in a few tokens. Such a row keeps only those, and relies on a whole one for the rest.
#pragma once

#include "anoa/Tables/RowPacker.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <optional>

namespace anoa {

/// For each state the row that it relies on, or nothing at all if the tables are so small that
/// the second lookup is not worth its time. A token that only that row has gets an entry with the
/// state's default action. No row becomes empty.
std::vector<std::optional<size_t>> shareActionRows(llvm::MutableArrayRef<SparseRow> rows,
                                                   size_t tokenCount,
                                                   llvm::function_ref<int32_t(size_t)> defaultOf);

} // namespace anoa
