#include "anoa/Tables/RowPacker.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringRef.h"

#include <bit>

namespace anoa {
namespace {

/// An unbounded set of places, which is read 64 at a time.
class Places {
public:
  void insert(size_t place) {
    if (place / 64 + 2 > words.size())
      words.resize(place / 32 + 2);
    words[place / 64] |= uint64_t{1} << place % 64;
    while (words[fullWords] == ~uint64_t{0})
      ++fullWords;
  }

  /// Bit i says whether `first + i` is in the set.
  uint64_t from(size_t first) const {
    size_t word = first / 64;
    if (word + 1 >= words.size())
      return 0;
    return words[word] >> first % 64 | words[word + 1] << 1 << (63 - first % 64);
  }

  /// Every place below this is in the set.
  size_t filled() const { return fullWords * 64; }

private:
  std::vector<uint64_t> words;
  size_t fullWords = 0;
};

/// The least free base from `base` on at which `row` hits nothing, trying 64 bases at once.
size_t firstFit(const SparseRow& row, size_t base, const Places& used, const Places& bases) {
  size_t first = row.entries.front().column;
  for (base = std::max(base, std::max(used.filled(), first) - first);; base += 64) {
    uint64_t blocked = bases.from(base);
    for (SparseRow::Entry entry : row.entries) {
      blocked |= used.from(base + entry.column);
      if (blocked == ~uint64_t{0})
        break;
    }
    if (blocked != ~uint64_t{0})
      return base + std::countr_one(blocked);
  }
}

/// How hard a row is to fit among others: it is full, wide, and in many pieces.
double bulkOf(const SparseRow& row) {
  if (row.entries.empty())
    return 0;
  size_t pieces = 1;
  for (size_t i = 1; i < row.entries.size(); ++i)
    pieces += row.entries[i].column != row.entries[i - 1].column + 1;
  double span = row.entries.back().column - row.entries.front().column + 1;
  return span * static_cast<double>(pieces * row.entries.size());
}

llvm::StringRef bytesOf(const SparseRow& row) {
  return {reinterpret_cast<const char*>(row.entries.data()),
          row.entries.size() * sizeof(SparseRow::Entry)};
}

} // namespace

PackedRows packRows(llvm::ArrayRef<SparseRow> rows) {
  // The bulkiest rows go first, and the others into their gaps.
  std::vector<std::pair<double, size_t>> order;
  order.reserve(rows.size());
  for (auto [index, row] : llvm::enumerate(rows))
    order.emplace_back(-bulkOf(row), index);
  llvm::sort(order);

  PackedRows packed{std::vector<uint32_t>(rows.size()), {PackedRows::Unused}, {0}};
  auto extend = [&](size_t size) {
    if (size > packed.check.size()) {
      packed.check.resize(size, PackedRows::Unused);
      packed.value.resize(size);
    }
  };
  Places used;
  Places bases;
  bases.insert(0);
  llvm::DenseMap<llvm::StringRef, uint32_t> baseOfEqual;
  // A row cannot fit before the last one that had the same columns, which saves most of the search.
  llvm::DenseMap<llvm::ArrayRef<uint32_t>, uint32_t> baseOfShape;
  std::vector<std::vector<uint32_t>> shapes;
  for (size_t index : llvm::make_second_range(order)) {
    const SparseRow& row = rows[index];
    if (!row.entries.empty()) {
      uint32_t& base = baseOfEqual[bytesOf(row)];
      if (base == 0) {
        std::vector<uint32_t>& shape = shapes.emplace_back();
        for (SparseRow::Entry entry : row.entries)
          shape.push_back(entry.column);
        uint32_t& earlier = baseOfShape[shape];
        base = earlier = firstFit(row, earlier, used, bases);
        bases.insert(base);
        extend(base + shape.back() + 1);
        for (auto [column, value] : row.entries) {
          used.insert(base + column);
          packed.check[base + column] = static_cast<int32_t>(column);
          packed.value[base + column] = value;
        }
      }
      packed.base[index] = base;
    }
    extend(size_t{packed.base[index]} + row.width);
  }
  return packed;
}

int32_t extractDefault(SparseRow& row) {
  llvm::SmallDenseMap<int64_t, unsigned, 16> counts;
  int32_t best = 0;
  unsigned most = 0;
  for (SparseRow::Entry entry : row.entries) {
    if (unsigned count = ++counts[entry.value]; count > most) {
      most = count;
      best = entry.value;
    }
  }
  std::erase_if(row.entries, [&](SparseRow::Entry entry) { return entry.value == best; });
  return best;
}

} // namespace anoa
