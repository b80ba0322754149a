#include "anoa/Tables/RowSharer.h"

#include "llvm/ADT/STLExtras.h"

namespace anoa {
namespace {

/// Cuts long rows of actions down to where they differ from an earlier one, which stays whole.
class RowSharer {
public:
  explicit RowSharer(size_t tokenCount) : tokenCount(tokenCount) {}

  /// Gives the index of the row that `row` now relies on, if any.
  std::optional<size_t> shorten(size_t index, SparseRow& row, int32_t defaultAction) {
    constexpr size_t ShortestShared = 24;
    constexpr size_t MostModels = 200;
    if (row.entries.size() < ShortestShared)
      return std::nullopt;
    const Model* best = nullptr;
    size_t least = row.entries.size() / 3;
    for (const Model& model : models) {
      if (size_t count = distance(row, model, least); count < least) {
        least = count;
        best = &model;
      }
    }
    if (!best && models.size() < MostModels)
      models.push_back({index, row.entries.size(), spread(row)});
    // Equal rows are shared by the packer.
    if (!best || least == 0)
      return std::nullopt;

    std::vector<int32_t> actions = spread(row);
    row.entries.clear();
    for (auto [token, action] : llvm::enumerate(actions))
      if (action != best->actions[token])
        row.entries.push_back(
            {static_cast<uint32_t>(token), action == Absent ? defaultAction : action});
    return best->index;
  }

private:
  static constexpr int32_t Absent = INT32_MIN;
  struct Model {
    size_t index;
    size_t size;
    std::vector<int32_t> actions;
  };

  std::vector<int32_t> spread(const SparseRow& row) const {
    std::vector<int32_t> actions(tokenCount, Absent);
    for (auto [token, action] : row.entries)
      actions[token] = action;
    return actions;
  }

  /// The tokens on which they differ, or else at least `enough`.
  static size_t distance(const SparseRow& row, const Model& model, size_t enough) {
    size_t differing = 0;
    size_t onlyInModel = model.size;
    if (std::max(model.size, row.entries.size()) - std::min(model.size, row.entries.size()) >=
        enough)
      return enough;
    for (auto [token, action] : row.entries) {
      onlyInModel -= model.actions[token] != Absent;
      if (model.actions[token] != action && ++differing >= enough)
        break;
    }
    return differing + onlyInModel;
  }

  size_t tokenCount;
  std::vector<Model> models;
};

} // namespace

std::vector<std::optional<size_t>> shareActionRows(llvm::MutableArrayRef<SparseRow> rows,
                                                   size_t tokenCount,
                                                   llvm::function_ref<int32_t(size_t)> defaultOf) {
  constexpr size_t SmallTable = 20000;
  size_t entries = 0;
  for (const SparseRow& row : rows)
    entries += row.entries.size();
  std::vector<std::optional<size_t>> models;
  RowSharer sharer(tokenCount);
  for (size_t i = 0; i < rows.size() && entries > SmallTable; ++i)
    models.push_back(sharer.shorten(i, rows[i], defaultOf(i)));
  return models;
}

} // namespace anoa
