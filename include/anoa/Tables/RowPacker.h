// Row displacement (Tarjan and Yao, "Storing a sparse table"): the rows of a sparse matrix are
// slid over each other until their entries fall into each other's gaps.
//
//   row 0:  . a . b       base 1     value:  . . a c b d
//   row 1:  . c . d       base 2     check:  - - 1 1 3 3
//
// Row r has an entry in `column` exactly if check[base[r] + column] == column.
#pragma once

#include "llvm/ADT/ArrayRef.h"

#include <cstdint>
#include <vector>

namespace anoa {

struct SparseRow {
  struct Entry {
    uint32_t column = 0;
    int32_t value = 0;
    friend bool operator==(Entry, Entry) = default;
  };
  /// Sorted by column.
  std::vector<Entry> entries;
  /// The columns below this may be looked up without a bounds check. With 0 nothing is padded.
  uint32_t width = 0;
};

struct PackedRows {
  /// In `check`, a place that no row uses.
  static constexpr int32_t Unused = -1;

  /// For each row. Rows share a base only if they are equal, and just the empty ones have base 0.
  std::vector<uint32_t> base;
  /// Of equal size, and never empty.
  std::vector<int32_t> check;
  std::vector<int32_t> value;
};

PackedRows packRows(llvm::ArrayRef<SparseRow> rows);

/// Removes the entries with the most frequent value and returns that, or 0 for an empty row.
int32_t extractDefault(SparseRow& row);

} // namespace anoa
