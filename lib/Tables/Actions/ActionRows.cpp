#include "anoa/Tables/ActionRows.h"

#include <cassert>

namespace anoa {

std::optional<unsigned> commonestReduction(const LrState& state,
                                           llvm::function_ref<bool(unsigned)> isEligible) {
  std::optional<unsigned> best;
  size_t most = 0;
  for (const auto& [move, tokens] : state.choice.candidates()) {
    if (move.kind == Move::Kind::Reduce && tokens.size() > most && isEligible(move.index)) {
      most = tokens.size();
      best = move.index;
    }
  }
  return best;
}

std::vector<SparseRow::Entry> listActions(const LrState& state, std::optional<unsigned> byDefault,
                                          const ActionNumbering& numbering) {
  std::vector<SparseRow::Entry> entries;
  entries.reserve(state.transitions.size());
  for (auto [symbol, target] : state.transitions)
    if (symbol.isToken() &&
        (state.open.empty() || state.choice.takes(Move::shift(), symbol.token())))
      entries.push_back({numbering.column(symbol.token()), static_cast<int32_t>(target.index())});
  assert(entries.size() == state.choice.tokensOf(Move::shift()).size() &&
         "a state keeps the transitions of just the shifts that won");

  for (const auto& [move, tokens] : state.choice.candidates()) {
    if (move.kind == Move::Kind::LookAhead)
      for (TokenId token : tokens.elements())
        entries.push_back(
            {numbering.column(token), numbering.choose(state.open[move.index], token)});
    bool reduces = move.kind == Move::Kind::Reduce;
    bool isListed = reduces ? byDefault != move.index : move == Move::reject() && byDefault;
    if (!isListed || tokens.empty())
      continue;
    int32_t action = reduces ? numbering.reduce(state.reductions[move.index]) : 0;
    for (TokenId token : tokens.elements())
      entries.push_back({numbering.column(token), action});
  }
  if (!std::ranges::is_sorted(entries, {}, &SparseRow::Entry::column))
    std::ranges::sort(entries, {}, &SparseRow::Entry::column);
  return entries;
}

} // namespace anoa
