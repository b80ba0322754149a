// The scanner's automaton as rows of moves by byte class. State s of the Dfa becomes s + 1.
#include "TableStore.h"

#include <array>

namespace anoa {
namespace {

using ByteMoves = std::array<uint32_t, 256>;

ByteMoves movesByByte(const Dfa::State& state) {
  ByteMoves moves{};
  for (const LetterArc& arc : state.arcs)
    std::fill(moves.begin() + arc.letters.low, moves.begin() + arc.letters.high + 1,
              arc.target + 1);
  return moves;
}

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

/// For each state, the tag of a nearest final state.
std::vector<uint32_t> nearestTags(const Dfa& dfa) {
  std::vector<std::vector<uint32_t>> sources(dfa.states.size());
  std::vector<uint32_t> tags;
  std::vector<uint32_t> queue;
  for (auto [index, state] : llvm::enumerate(dfa.states)) {
    tags.push_back(state.tag);
    if (state.tag != NotFinal)
      queue.push_back(index);
    for (const LetterArc& arc : state.arcs)
      sources[arc.target].push_back(index);
  }
  for (size_t i = 0; i < queue.size(); ++i) {
    for (uint32_t source : sources[queue[i]]) {
      if (tags[source] == NotFinal) {
        tags[source] = tags[queue[i]];
        queue.push_back(source);
      }
    }
  }
  return tags;
}

/// The body of a string or comment takes nearly any text, and has yet to see its end.
bool isInsideText(const Dfa::State& state) {
  constexpr int MostPrintables = 80;
  ByteMoves moves = movesByByte(state);
  return state.tag == NotFinal &&
         std::count_if(&moves[' '], &moves[127], [](uint32_t to) { return to; }) >= MostPrintables;
}

void packMoves(TableStore& store, const Dfa& dfa, rt::ScannerTables& tables) {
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
  tables.byte_class = store.column("byte_class", classes);
  tables.base = store.column("move_base", packed.base);
  tables.fallback_base = store.column("move_fallback_base", fallbacks);
  tables.moves = store.comb("move", packed, classCount);
}

uint32_t modeSwitchCode(const Pattern& pattern) {
  if (pattern.modeSwitch == Pattern::Switch::Push)
    return rt::ScannerTables::push_mode + pattern.pushedMode.index();
  return pattern.modeSwitch == Pattern::Switch::Pop ? rt::ScannerTables::pop_mode
                                                    : rt::ScannerTables::keep_mode;
}

} // namespace

rt::ScannerTables packScanner(TableStore& store, const Grammar& grammar, const Dfa& dfa) {
  rt::ScannerTables tables;
  tables.mode_count = dfa.starts.size();
  tables.is_utf8 = !grammar.matchesBytes;
  std::vector<uint32_t> starts = dfa.starts;
  for (uint32_t& start : starts)
    ++start;
  tables.start = store.column("mode_start", starts);
  packMoves(store, dfa, tables);

  // NotFinal + 1 is 0.
  std::vector<uint32_t> accepts{0};
  std::vector<uint32_t> inside{0};
  for (auto [state, nearest] : llvm::zip(dfa.states, nearestTags(dfa))) {
    accepts.push_back(state.tag + 1);
    inside.push_back(isInsideText(state) ? nearest + 1 : 0);
  }
  for (uint32_t start : starts)
    inside[start] = 0;
  tables.accepts = store.column("accepts", accepts);
  tables.inside = store.column("inside", inside);

  std::vector<uint32_t> tokens;
  std::vector<uint32_t> switches;
  for (const Pattern& pattern : grammar.patterns) {
    tokens.push_back(pattern.token ? pattern.token.index() : 0);
    switches.push_back(modeSwitchCode(pattern));
  }
  tables.token = store.column("pattern_token", tokens);
  tables.mode_switch = store.column("pattern_mode_switch", switches);
  return tables;
}

} // namespace anoa
