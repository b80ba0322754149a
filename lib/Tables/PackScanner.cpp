// The scanner's automaton as rows of moves by byte class. State s of the Dfa becomes s + 1.
#include "anoa/Tables/Moves.h"
#include "anoa/Tables/TableStore.h"

namespace anoa {
namespace {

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

uint32_t modeSwitchCode(const rt::ScannerTables& tables, const Pattern& pattern) {
  if (pattern.modeSwitch == Pattern::Switch::Replace)
    return tables.replace_mode() + pattern.pushedMode.index();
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
  PackedMoves moves = packMoves(dfa);
  tables.byte_class = store.column("byte_class", moves.classes);
  tables.base = store.column("move_base", moves.rows.base);
  tables.fallback_base = store.column("move_fallback_base", moves.fallbackBases);
  tables.moves = store.comb("move", moves.rows, moves.classCount);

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
    switches.push_back(modeSwitchCode(tables, pattern));
  }
  tables.token = store.column("pattern_token", tokens);
  tables.mode_switch = store.column("pattern_mode_switch", switches);
  return tables;
}

} // namespace anoa
