// The scanner's automaton as rows of moves by byte class. State s of the Dfa becomes s + 1.
#include "anoa/Grammar/Layout.h"
#include "anoa/Tables/Moves.h"
#include "anoa/Tables/TableStore.h"
#include "anoa/rt/recover/line_ends.h"
#include "anoa/rt/scan/context.h"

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

/// At least one.
std::vector<rt::ModeSwitch> modeSwitchesOf(const Pattern& pattern) {
  std::vector<rt::ModeSwitch> switches;
  if (pattern.isMore)
    switches.push_back({rt::ModeSwitch::more, 0});
  for (auto [kind, mode] : pattern.modeChanges()) {
    if (kind == Pattern::Switch::Pop)
      switches.push_back({rt::ModeSwitch::pop, 0});
    else
      switches.push_back(
          {kind == Pattern::Switch::Push ? rt::ModeSwitch::push : rt::ModeSwitch::replace,
           mode.index()});
  }
  if (switches.empty())
    switches.push_back({rt::ModeSwitch::keep, 0});
  return switches;
}

void packModeSwitches(rt::ScannerTables& tables, TableStore& store, const Grammar& grammar) {
  std::vector<uint32_t> codes(grammar.patterns.size());
  std::vector<uint32_t> nexts(codes.size());
  for (PatternId id : grammar.patterns.ids()) {
    std::vector<rt::ModeSwitch> switches = modeSwitchesOf(grammar.patterns[id]);
    size_t place = id.index();
    codes[place] = switches.front().code();
    for (rt::ModeSwitch later : llvm::drop_begin(switches)) {
      nexts[std::exchange(place, codes.size())] = codes.size();
      codes.push_back(later.code());
      nexts.push_back(0);
    }
  }
  tables.mode_switch = store.column("pattern_mode_switch", codes);
  if (codes.size() > grammar.patterns.size())
    tables.next_switch = store.column("next_switch", nexts);
}

/// Adds the states of `part` to `dfa`, and gives its starts as the tables number them.
std::vector<uint32_t> appendAutomaton(Dfa& dfa, Dfa part) {
  uint32_t offset = dfa.states.size();
  for (Dfa::State& state : part.states) {
    for (LetterArc& arc : state.arcs)
      arc.target += offset;
    for (Dfa::Cut& call : state.cuts)
      call = {call.tag + offset + 1, call.target + offset};
    dfa.states.push_back(std::move(state));
  }
  for (uint32_t& start : part.starts)
    start += offset + 1;
  return std::move(part.starts);
}

/// The automata of the contexts join `dfa`.
void packContexts(rt::ScannerTables& tables, TableStore& store, const Grammar& grammar, Dfa& dfa) {
  using Packed = rt::PatternContext;
  using Delimited = PatternContext::Delimited;
  static_assert(Packed::group_text == Delimited::GroupText &&
                Packed::line_start == static_cast<uint32_t>(PatternContext::Start::Line) &&
                Packed::input_start == static_cast<uint32_t>(PatternContext::Start::Input));
  std::vector<uint32_t> firsts;
  std::vector<uint32_t> numbers;
  for (PatternId id : grammar.patterns.ids()) {
    const PatternContext& context = grammar.patterns[id].context;
    std::vector<uint32_t> fields(context.delimited ? Packed::closer : Packed::body + 1);
    fields[Packed::rank] = grammar.patterns[id].isLiteral ? 0 : id.index() + 1;
    fields[Packed::place] = static_cast<uint32_t>(context.start);
    if (context.lookahead) {
      fields[Packed::lookahead] = appendAutomaton(dfa, context.lookahead->automaton).front();
      fields[Packed::is_negative] = context.lookahead->isNegative;
    }
    if (context.delimited && context.delimited->isRecursive) {
      fields[Packed::body] = appendAutomaton(dfa, context.delimited->automata).front();
    } else if (context.delimited) {
      std::vector<uint32_t> starts = appendAutomaton(dfa, context.delimited->automata);
      fields[Packed::body] = starts[Delimited::Body];
      fields[Packed::before] = starts[Delimited::Before];
      fields[Packed::group_and_after_reversed] = starts[Delimited::GroupAndAfterReversed];
      fields[Packed::group] = starts[Delimited::Group];
      fields[Packed::after_reversed] = starts[Delimited::AfterReversed];
      fields[Packed::ignores_case] = context.delimited->ignoresCase;
      fields[Packed::closer_size] = context.delimited->closer.size();
      llvm::append_range(fields, context.delimited->closer);
    }
    firsts.push_back(numbers.size());
    llvm::append_range(numbers, fields);
  }
  tables.context_start = store.column("context_start", firsts);
  tables.contexts = store.column("contexts", numbers);
}

void packTests(rt::ScannerTables& tables, TableStore& store, const Dfa& dfa) {
  std::vector<uint32_t> firsts{0, 0};
  std::vector<uint32_t> patterns;
  std::vector<uint32_t> targets;
  for (const Dfa::State& state : dfa.states) {
    if (state.needsContext())
      llvm::append_range(patterns, state.tags());
    targets.resize(patterns.size());
    for (Dfa::Cut cut : state.cuts) {
      patterns.push_back(cut.tag);
      targets.push_back(cut.target + 1);
    }
    firsts.push_back(patterns.size());
  }
  tables.test_start = store.column("test_start", firsts);
  tables.test_pattern = store.column("test_pattern", patterns);
  tables.test_target = store.column("test_target", targets);
}

} // namespace

rt::LayoutTables packLayout(TableStore& store, const Grammar& grammar, const Net& net) {
  if (!grammar.layout)
    return {};
  std::vector<uint32_t> nesting;
  for (int count : findLayoutBrackets(grammar, net))
    nesting.push_back(rt::LayoutTables::level + count);
  const LineTokens& tokens = *grammar.layout;
  return {tokens.newline.index(), tokens.indent.index(), tokens.dedent.index(),
          store.column("nesting", nesting), rt::guess_line_ends};
}

rt::ScannerTables packScanner(TableStore& store, const Grammar& grammar, const Dfa& scanner) {
  rt::ScannerTables tables;
  Dfa dfa = scanner;
  if (llvm::any_of(dfa.states, [](const Dfa::State& state) { return state.needsContext(); })) {
    packContexts(tables, store, grammar, dfa);
    packTests(tables, store, dfa);
  }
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
  tokens.reserve(grammar.patterns.size());
  for (const Pattern& pattern : grammar.patterns)
    tokens.push_back(pattern.token ? pattern.token.index() : 0);
  tables.token = store.column("pattern_token", tokens);
  packModeSwitches(tables, store, grammar);
  return tables;
}

rt::SoftTables packSoftTokens(TableStore& store, const Grammar& grammar, const SoftTokens& soft) {
  size_t earlierArrays = store.numberArrays.size();
  std::vector<uint32_t> kinds;
  std::vector<uint32_t> starts{0};
  std::vector<uint32_t> rivals;
  for (TokenId token : grammar.tokens.ids()) {
    PatternId instead = soft.givesWayTo[token];
    kinds.push_back(instead                    ? rt::SoftTables::gives_way + instead.index()
                    : soft.all.contains(token) ? rt::SoftTables::soft
                                               : 0);
    for (TokenId rival : soft.hidden[token].elements())
      for (auto own = soft.ownModes.lower_bound({rival, MainMode});
           own != soft.ownModes.end() && own->first.first == rival; ++own)
        rivals.insert(rivals.end(),
                      {own->first.second.index(), rival.index(), own->second.index()});
    starts.push_back(rivals.size());
  }
  std::vector<uint32_t> ranks;
  for (PatternId id : grammar.patterns.ids())
    ranks.push_back(id.index() + (grammar.patterns[id].isLiteral ? 0 : grammar.patterns.size()));

  rt::SoftTables tables;
  tables.token_count = kinds.size();
  tables.kind = store.column("kind", kinds);
  tables.apart = packScanner(store, grammar, soft.apart.dfa);
  tables.rival_start = store.column("rival_start", starts);
  tables.rivals = store.column("rivals", rivals);
  tables.rank = store.column("rank", ranks);
  for (TableStore::Numbers& array : llvm::drop_begin(store.numberArrays, earlierArrays))
    array.name.insert(0, "soft_");
  return tables;
}

} // namespace anoa
