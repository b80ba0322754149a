// The arrays behind a view of tables, and the parts of packing that every kind of parser shares.
#pragma once

#include "anoa/Tables/RowPacker.h"
#include "anoa/Tables/Tables.h"

#include <deque>

namespace anoa {

class TableStore {
public:
  struct Numbers {
    std::string name;
    /// Just one of them is used.
    std::vector<uint16_t> narrow;
    std::vector<uint32_t> wide;
  };
  struct Strings {
    std::string name;
    std::vector<std::string> texts;
    std::vector<const char*> pointers;
  };

  /// Each gives null pointers for an empty array, which C++ cannot define.
  rt::Column column(std::string name, llvm::ArrayRef<uint32_t> values);
  const char* const* strings(std::string name, std::vector<std::string> texts);
  /// `width` is above every column.
  rt::Comb comb(const std::string& name, const PackedRows& rows, uint32_t width);

  std::deque<Numbers> numberArrays;
  std::deque<Strings> stringArrays;
};

rt::CommonTables packCommonTables(TableStore& store, const Grammar& grammar, const Net& net,
                                  const ScannerDfa* scanner);
/// All but its `layout`.
rt::ScannerTables packScanner(TableStore& store, const Grammar& grammar, const Dfa& scanner);
rt::LayoutTables packLayout(TableStore& store, const Grammar& grammar, const Net& net);
rt::SoftTables packSoftTokens(TableStore& store, const Grammar& grammar, const SoftTokens& soft);
rt::Hints packHints(TableStore& store, const Grammar& grammar, const Net& net);
rt::Column packOverlaps(TableStore& store, const Grammar& grammar);

} // namespace anoa
