#include "PackDots.h"

#include "SetPool.h"
#include "anoa/Analysis/OpenChoices.h"

namespace anoa {
namespace {

/// The runtime has a dot for each dot of each state, since the states of a marked net share theirs.
class DotPacker {
public:
  explicit DotPacker(const LrMachine& lr)
      : net(lr.net), automaton(lr.automaton), tokenCount(net.tokenPrecedence.size()) {
    for (const NetState& state : net.states) {
      firstDots.push_back(dotCount);
      dotCount += state.dots.size();
    }
  }

  void packMoves(TableStore& store, const IdVector<StateId, uint32_t>& reduceActions,
                 rt::LookaheadTables& tables) {
    auto width = static_cast<uint32_t>(tokenCount + net.machines.size());
    std::vector<uint32_t> starts;
    for (const Machine& machine : net.machines)
      starts.push_back(firstDots[machine.initial]);
    std::vector<SparseRow> rows;
    std::vector<uint32_t> exits;
    for (StateId id : net.states.ids()) {
      const NetState& state = net.states[id];
      for (auto [index, dot] : llvm::enumerate(state.dots)) {
        SparseRow& row = rows.emplace_back(SparseRow{{}, width});
        for (const auto& [symbol, list] : movesFrom(state, index))
          row.entries.push_back({columnOf(symbol), static_cast<int32_t>(addList(list))});
        const auto exit =
            llvm::find_if(net.dots[dot].steps, [](auto& step) { return !step.symbol; });
        bool ends = exit != net.dots[dot].steps.end() && reduceActions[id] != 0;
        exits.push_back(ends ? addList({reduceActions[id], exit->rank + 1, 0}) + 1 : 0);
      }
      for (const Arc& arc : state.arcs)
        if (net.isMarker(arc.symbol))
          starts[arc.symbol.rule().index()] = addList(movesIntoFolded(arc.target));
    }
    PackedRows packed = packRows(rows);
    tables.dot_count = dotCount;
    tables.first_dot = store.column("first_dot", starts);
    tables.dot_base = store.column("dot_base", packed.base);
    tables.dot_rows = store.comb("dot_row", packed, width);
    tables.exit_move = store.column("exit_move", exits);
    tables.moves = store.column("moves", moves);
  }

  void packSets(TableStore& store, rt::LookaheadTables& tables) const {
    SetPool pool;
    tables.viable = store.column("viable", findViableTokens(pool));
    IdSet<StateId> seconds(net.states.size());
    for (const Machine& machine : net.machines)
      for (const Arc& arc : net.states[machine.initial].arcs)
        seconds.insert(arc.target);
    std::vector<uint32_t> called;
    std::vector<uint32_t> starts{0};
    std::vector<uint32_t> openers;
    for (const LrState& state : automaton.states) {
      IdSet<RuleId> machines(net.machines.size());
      for (const LrItem& item : state.items)
        if (RuleId machine = net.states[item.state].machine;
            net.machines[machine].initial == item.state)
          machines.insert(machine);
      called.push_back(pool.add(machines));
      machines.clear();
      for (StateId item : state.kernel)
        if (seconds.contains(item))
          machines.insert(net.states[item].machine);
      for (RuleId machine : machines.elements())
        openers.push_back(machine.index());
      starts.push_back(openers.size());
    }
    tables.opener_start = store.column("opener_start", starts);
    tables.openers = store.column("openers", openers);
    tables.called = store.column("called", called);
    tables.sets = store.column("sets", pool.words);
  }

private:
  /// Three numbers for each move.
  using MoveList = std::vector<uint32_t>;

  uint32_t columnOf(Symbol symbol) const {
    return symbol.isToken() ? symbol.token().index() : tokenCount + symbol.rule().index();
  }

  uint32_t addList(const MoveList& list) {
    auto [known, isNew] = lists.try_emplace(list, moves.size());
    if (isNew) {
      moves.push_back(list.size() / 3);
      llvm::append_range(moves, list);
    }
    return known->second;
  }

  std::map<Symbol, MoveList> movesFrom(const NetState& state, size_t index) const {
    std::map<Symbol, MoveList> found;
    for (const Dot::Step& step : net.dots[state.dots[index]].steps) {
      const Arc* arc = step.symbol ? state.arcOn(*step.symbol) : nullptr;
      if (!arc)
        continue;
      const std::vector<DotId>& dots = net.states[arc->target].dots;
      auto place = static_cast<uint32_t>(llvm::find(dots, step.target) - dots.begin());
      assert(place < dots.size() && "an arc leads to all that its steps do");
      uint32_t binding = bindingOf(net.dots[step.target]);
      MoveList& list = found[*step.symbol];
      list.insert(list.end(), {firstDots[arc->target] + place, step.rank + 1, binding});
    }
    for (const Arc& arc : llvm::reverse(state.arcs)) {
      if (!net.isMarker(arc.symbol))
        break;
      found[arc.symbol] = {firstDots[arc.target] + static_cast<uint32_t>(index), 0, 0};
    }
    return found;
  }

  /// What a marker has folded is gone from the stack, and only the order of the dots tells of it.
  MoveList movesIntoFolded(StateId state) const {
    MoveList list;
    for (uint32_t index = 0; index < net.states[state].dots.size(); ++index)
      list.insert(list.end(), {firstDots[state] + index, index + 1, 0});
    return list;
  }

  std::vector<uint32_t> findViableTokens(SetPool& pool) const {
    Guides guides = computeGuides(net);
    DotGuides own = computeDotGuides(net, guides);
    TokenSet all = net.noTokens();
    for (TokenId token : net.tokenPrecedence.ids())
      all.insert(token);
    std::vector<uint32_t> viable;
    for (const NetState& state : net.states)
      for (DotId dot : state.dots) {
        TokenSet next = own.first[dot];
        if (own.nullable[dot])
          next |= guides.follow[state.machine];
        // Recovery comes back to where `error` can follow, whatever token did.
        viable.push_back(pool.add(own.first[dot].contains(ErrorToken) ? all : next));
      }
    return viable;
  }

  const Net& net;
  const LrAutomaton& automaton;
  uint32_t tokenCount;
  IdVector<StateId, uint32_t> firstDots;
  uint32_t dotCount = 0;
  /// Move 0 has no rank, and stands for a step that is no choice.
  std::vector<uint32_t> moves{0, 0, 0};
  std::map<MoveList, uint32_t> lists;
};

} // namespace

void packDots(TableStore& store, const LrMachine& lr,
              const IdVector<StateId, uint32_t>& reduceActions, rt::LookaheadTables& tables) {
  DotPacker packer(lr);
  packer.packMoves(store, reduceActions, tables);
  packer.packSets(store, tables);
}

} // namespace anoa
