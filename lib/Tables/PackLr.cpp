// An LR automaton as rt::Tables.
#include "anoa/Tables/TableStore.h"

#include "PackDots.h"
#include "anoa/Analysis/OpenChoices.h"
#include "anoa/Tables/ActionRows.h"
#include "anoa/Tables/RowSharer.h"

#include "llvm/ADT/DenseMap.h"

#include <map>

namespace anoa {
namespace {

class LrPacker {
public:
  explicit LrPacker(const LrMachine& lr)
      : net(lr.net), automaton(lr.automaton), depths(lr.depths), markerDepths(net.machines.size()),
        stateCount(automaton.states.size()), tokenCount(net.tokenPrecedence.size()) {
    for (StateId state : net.states.ids())
      for (const Arc& arc : net.states[state].arcs)
        if (net.isMarker(arc.symbol))
          markerDepths[arc.symbol.rule()] = depths[state].value_or(0);
  }

  void pack(TableStore& store, rt::Tables& tables) {
    tables.state_count = stateCount;
    tables.first_marker = llvm::count_if(
        net.machines, [](const Machine& machine) { return machine.kind != Machine::Kind::Marker; });
    std::vector<uint32_t> initials;
    initials.reserve(automaton.initials.size());
    for (LrStateId initial : automaton.initials)
      initials.push_back(initial.index());
    tables.initial = store.column("initial", initials);
    packRowsInto(store, tables);
    tables.reduction_machine = store.column("reduction_machine", machines);
    tables.reduction_tag = store.column("reduction_tag", tags);
    tables.reduction_place = store.column("reduction_place", places);
    packSteps(store, tables);
  }

  /// The choices are numbered after all reductions, so those come first.
  void packWithChoices(TableStore& store, const LrMachine& lr, rt::LookaheadTables& tables) {
    IdVector<StateId, uint32_t> reduceActions;
    for (StateId id : net.states.ids()) {
      bool isStart = net.machines[net.states[id].machine].kind == Machine::Kind::Start;
      uint32_t action = net.states[id].isFinal() ? reduceAction({id}) : 0;
      reduceActions.push_back(isStart ? 0 : action);
    }
    tables.first_choice = firstChoice = stateCount + machines.size();
    pack(store, tables);
    tables.choices = store.column("choices", choices);
    packDots(store, lr, reduceActions, tables);
  }

private:
  int32_t choiceAction(const LrState& state, const OpenChoice& open, TokenId token) {
    std::vector<uint32_t> actions;
    for (Move move : open.moves)
      actions.push_back(move == Move::shift() ? state.next(token).index()
                                              : reduceAction(state.reductions[move.index]));
    actions.push_back(0);
    auto [known, isNew] = choiceNumbers.try_emplace(actions, choices.size());
    if (isNew)
      llvm::append_range(choices, actions);
    return static_cast<int32_t>(firstChoice + known->second);
  }

  uint32_t placeOf(StateId state) const {
    return depths[state] ? 2 * *depths[state] : 2 * state.index() + 1;
  }

  int32_t reduceAction(const LrReduction& reduction) {
    const NetState& item = net.states[reduction.item];
    uint32_t tag = item.exits[reduction.exit].tag;
    uint32_t place =
        net.isMarker(item.machine) ? 2 * markerDepths[item.machine] : placeOf(reduction.item);
    auto [known, isNew] = reductions.try_emplace({item.machine, tag, place}, machines.size());
    if (isNew) {
      machines.push_back(item.machine.index());
      tags.push_back(tag);
      places.push_back(place);
    }
    return static_cast<int32_t>(stateCount + known->second);
  }

  void packRowsInto(TableStore& store, rt::Tables& tables) {
    std::vector<SparseRow> rows(stateCount + net.machines.size(), {{}, stateCount});
    std::vector<uint32_t> defaults;
    for (auto [index, state] : llvm::enumerate(automaton.states)) {
      // A handle of unknown length is followed back by its lookahead, which must then be right.
      std::optional<unsigned> byDefault =
          commonestReduction(state, [&, &from = state](unsigned which) {
            return depths[from.reductions[which].item].has_value();
          });
      defaults.push_back(byDefault ? reduceAction(state.reductions[*byDefault]) : 0);
      rows[index] = {listActions(state, byDefault,
                                 {[](TokenId token) { return token.index(); },
                                  [&](const LrReduction& each) { return reduceAction(each); },
                                  [&, &from = state](const OpenChoice& open, TokenId token) {
                                    return choiceAction(from, open, token);
                                  }}),
                     tokenCount};
      for (auto [symbol, target] : state.transitions)
        if (symbol.isRule())
          rows[stateCount + symbol.rule().index()].entries.push_back(
              {static_cast<uint32_t>(index), static_cast<int32_t>(target.index())});
    }
    for (SparseRow& row : llvm::drop_begin(rows, stateCount))
      defaults.push_back(extractDefault(row));

    auto models =
        shareActionRows(llvm::MutableArrayRef(rows).take_front(stateCount), tokenCount,
                        [&](size_t state) { return static_cast<int32_t>(defaults[state]); });
    PackedRows packed = packRows(rows);
    std::vector<uint32_t> sharedBases;
    sharedBases.reserve(models.size());
    for (std::optional<size_t> model : models)
      sharedBases.push_back(model ? packed.base[*model] : 0);
    tables.shared_base = store.column("shared_base", sharedBases);
    llvm::ArrayRef<uint32_t> bases = packed.base;
    tables.action_base = store.column("action_base", bases.take_front(stateCount));
    tables.default_action =
        store.column("default_action", llvm::ArrayRef(defaults).take_front(stateCount));
    tables.goto_base = store.column("goto_base", bases.drop_front(stateCount));
    tables.default_goto =
        store.column("default_goto", llvm::ArrayRef(defaults).drop_front(stateCount));
    tables.rows = store.comb("row", packed, std::max(stateCount, tokenCount));
  }

  /// How an item is entered: a row from the states below to the place there, and the exceptions
  /// that a convergence makes, as finished steps.
  struct WaysBack {
    SparseRow byStateBelow;
    std::vector<uint32_t> byLookahead;
  };

  void addWayBack(WaysBack& ways, LrStateId below, Symbol symbol, StateId item) const {
    const LrState& state = automaton.states[below];
    // A marker leaves only itself of the handle.
    uint32_t usual = net.isMarker(symbol) ? 0 : placeOf(sourceOfItem(net, state, symbol, item));
    std::vector<SparseRow::Entry>& entries = ways.byStateBelow.entries;
    if (entries.empty() || entries.back().column != below.index())
      entries.push_back({below.index(), static_cast<int32_t>(usual)});

    for (const LrConvergence& convergence : state.convergences) {
      if (convergence.symbol != symbol || convergence.target != item || net.isMarker(symbol))
        continue;
      TokenSet taken = net.noTokens();
      for (const auto& [from, lookahead] : convergence.sources) {
        TokenSet own = lookahead - taken;
        taken |= own;
        if (placeOf(from) != usual)
          for (TokenId token : own.elements())
            ways.byLookahead.insert(ways.byLookahead.end(), {placeOf(item), below.index() + 1,
                                                             token.index() + 1, placeOf(from)});
      }
    }
  }

  void packSteps(TableStore& store, rt::Tables& tables) const {
    if (llvm::none_of(places, [](uint32_t place) { return place % 2 != 0; }))
      return;
    IdVector<LrStateId, std::map<StateId, WaysBack>> ways(stateCount);
    for (LrStateId below : automaton.states.ids())
      for (auto [symbol, target] : automaton.states[below].transitions)
        for (StateId item : automaton.states[target].kernel)
          if (!depths[item])
            addWayBack(ways[target][item], below, symbol, item);

    std::vector<uint32_t> starts;
    std::vector<uint32_t> steps;
    for (std::map<StateId, WaysBack>& items : ways) {
      starts.push_back(steps.size());
      for (auto& [item, back] : items) {
        llvm::append_range(steps, back.byLookahead);
        auto usual = static_cast<uint32_t>(extractDefault(back.byStateBelow));
        for (auto [below, place] : back.byStateBelow.entries)
          steps.insert(steps.end(), {placeOf(item), below + 1, 0, static_cast<uint32_t>(place)});
        steps.insert(steps.end(), {placeOf(item), 0, 0, usual});
      }
    }
    tables.step_start = store.column("step_start", starts);
    tables.steps = store.column("steps", steps);
  }

  const Net& net;
  const LrAutomaton& automaton;
  const IdVector<StateId, std::optional<unsigned>>& depths;
  /// Of the state that calls each marker.
  IdVector<RuleId, unsigned> markerDepths;
  uint32_t stateCount;
  uint32_t tokenCount;

  /// The distinct reductions, by number.
  llvm::DenseMap<std::tuple<RuleId, uint64_t, uint32_t>, uint32_t> reductions;
  std::vector<uint32_t> machines;
  std::vector<uint32_t> tags;
  std::vector<uint32_t> places;

  uint32_t firstChoice = 0;
  std::map<std::vector<uint32_t>, uint32_t> choiceNumbers;
  std::vector<uint32_t> choices;
};

template <class View>
Packed<View> packAnyTables(const Grammar& grammar, const LrMachine& lr, const ScannerDfa* scanner) {
  auto store = std::make_shared<TableStore>();
  auto tables = std::make_shared<View>();
  static_cast<rt::CommonTables&>(*tables) = packCommonTables(*store, grammar, lr.net, scanner);
  if constexpr (View::has_choices)
    LrPacker(lr).packWithChoices(*store, lr, *tables);
  else
    LrPacker(lr).pack(*store, *tables);
  if (grammar.readsEnd) {
    std::vector<uint32_t> accepting;
    for (LrStateId state : lr.automaton.states.ids())
      accepting.push_back(isAccepting(grammar, lr, state));
    tables->accepting = store->column("accepting", accepting);
  }
  return {std::move(tables), std::move(store)};
}

} // namespace

PackedTables packTables(const Grammar& grammar, const LrMachine& lr, const ScannerDfa* scanner) {
  assert(!needsLookahead(lr.automaton) && "plain tables have no choices");
  return packAnyTables<rt::Tables>(grammar, lr, scanner);
}

PackedLookaheadTables packLookaheadTables(const Grammar& grammar, const LrMachine& lr,
                                          const ScannerDfa* scanner) {
  return packAnyTables<rt::LookaheadTables>(grammar, lr, scanner);
}

} // namespace anoa
