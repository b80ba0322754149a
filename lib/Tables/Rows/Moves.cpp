#include "anoa/Tables/Moves.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

namespace anoa {
namespace {

/// Numbered in the order of their least bytes.
std::vector<uint32_t> classifyBytes(const Dfa& dfa) {
  std::vector<uint32_t> classes(256);
  llvm::DenseMap<std::pair<uint32_t, uint32_t>, uint32_t> refined;
  for (const Dfa::State& state : dfa.states) {
    refined.clear();
    for (auto [byteClass, target] : llvm::zip(classes, movesByByte(state)))
      byteClass = refined.try_emplace({byteClass, target}, refined.size()).first->second;
  }
  return classes;
}

/// Where `row` differs from `fallback`. Both are dense.
SparseRow rowDifference(llvm::ArrayRef<uint32_t> row, llvm::ArrayRef<uint32_t> fallback) {
  SparseRow difference{{}, static_cast<uint32_t>(row.size())};
  for (auto [column, target] : llvm::enumerate(row))
    if (target != fallback[column])
      difference.entries.push_back({static_cast<uint32_t>(column), static_cast<int32_t>(target)});
  return difference;
}

} // namespace

ByteMoves movesByByte(const Dfa::State& state) {
  ByteMoves moves{};
  for (const LetterArc& arc : state.arcs)
    std::fill(moves.begin() + arc.letters.low, moves.begin() + arc.letters.high + 1,
              arc.target + 1);
  return moves;
}

PackedMoves packMoves(const Dfa& dfa) {
  std::vector<uint32_t> classes = classifyBytes(dfa);
  uint32_t classCount = *llvm::max_element(classes) + 1;
  std::vector<std::vector<uint32_t>> dense(1, std::vector<uint32_t>(classCount));
  for (const Dfa::State& state : dfa.states) {
    std::vector<uint32_t>& row = dense.emplace_back(classCount);
    for (auto [byteClass, target] : llvm::zip(classes, movesByByte(state)))
      row[byteClass] = target;
  }

  // A state falls back on its most frequent target, if that is its own most frequent target too.
  std::vector<SparseRow> rows;
  std::vector<uint32_t> frequent;
  for (const std::vector<uint32_t>& row : dense) {
    SparseRow rest = rows.emplace_back(rowDifference(row, dense[0]));
    frequent.push_back(extractDefault(rest));
  }
  std::vector<uint32_t> fallbacks(dense.size());
  for (auto [state, target] : llvm::enumerate(frequent)) {
    SparseRow difference = rowDifference(dense[state], dense[target]);
    if (target != state && frequent[target] == target &&
        difference.entries.size() < rows[state].entries.size()) {
      rows[state] = std::move(difference);
      fallbacks[state] = target;
    }
  }

  PackedRows packed = packRows(rows);
  for (uint32_t& fallback : fallbacks)
    fallback = packed.base[fallback];
  return {std::move(classes), classCount, std::move(packed), std::move(fallbacks)};
}

} // namespace anoa
