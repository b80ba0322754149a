// Precedence settles conflicts between the items of an LR state, which an Earley set does not keep
// apart. So each machine is first copied for every LR state that calls it, without the moves that
// lost there; then the copies that act alike are merged again. What comes out is the net that one
// would write by hand, with a rule for each level.
#include "anoa/Tables/Earley.h"

#include "SetPool.h"
#include "anoa/Tables/TableStore.h"

#include "anoa/rt/parse/chart.h"

#include <map>

namespace anoa {
namespace {

/// A state of one copy of a machine. Numbers index a vector of these.
struct CopyState {
  struct CopyArc {
    Symbol symbol;
    uint32_t target = 0;
    /// For a rule, the initial state of the copy to call.
    uint32_t callee = 0;
  };
  StateId original;
  std::vector<CopyArc> moves;
  /// The lookaheads on which the machine may not be left here.
  std::vector<TokenId> banned;
};

struct CopiedNet {
  std::vector<CopyState> states;
  std::vector<uint32_t> initials;
};

CopiedNet copyOnce(const Net& net) {
  CopiedNet copy;
  for (StateId id : net.states.ids()) {
    CopyState& state = copy.states.emplace_back(CopyState{id});
    for (const Arc& arc : net.states[id].arcs)
      state.moves.push_back(
          {arc.symbol, arc.target.index(),
           arc.symbol.isRule() ? net.machines[arc.symbol.rule()].initial.index() : 0});
  }
  for (RuleId start : net.starts)
    copy.initials.push_back(net.machines[start].initial.index());
  return copy;
}

using ItemInState = std::pair<LrStateId, StateId>;
using LostReductions = llvm::DenseMap<ItemInState, std::vector<TokenId>>;

LostReductions findLostReductions(const SyntaxAnalysis& syntax) {
  const LrAutomaton& automaton = syntax.automaton;
  LostReductions lost;
  for (LrStateId id : automaton.states.ids()) {
    const LrState& state = automaton.states[id];
    for (auto [token, move, reason] : state.choice.losses()) {
      // A conflict stays unless it is expected. Two reductions both stay, unless `%lookahead` lets
      // their `%prec` decide.
      using enum Choice::Loss::Reason;
      bool isBinding = reason == Precedence  ? !state.choice.takes(Move::reject(), token)
                       : reason == Outranked ? syntax.lrOptions.lookahead.has_value()
                                             : reason != Open && syntax.conflictsAreExpected &&
                                                   state.choice.takes(Move::shift(), token);
      if (move.kind == Move::Kind::Reduce && isBinding)
        lost[{id, state.reductions[move.index].item}].push_back(token);
    }
    TokenSet errors = state.choice.tokensOf(Move::reject());
    for (TokenId token : errors.elements())
      for (const LrReduction& reduction : state.reductions)
        lost[{id, reduction.item}].push_back(token);
  }
  for (auto& [item, tokens] : lost)
    llvm::sort(tokens);
  return lost;
}

CopiedNet copyForEachCaller(const Net& net, const LrAutomaton& automaton,
                            const LostReductions& lost) {
  CopiedNet copy;
  llvm::DenseMap<ItemInState, uint32_t> numbers;
  std::vector<ItemInState> items;
  auto number = [&](LrStateId state, StateId item) {
    auto [known, isNew] = numbers.try_emplace({state, item}, items.size());
    if (isNew)
      items.emplace_back(state, item);
    return known->second;
  };
  for (auto [initial, start] : llvm::zip(automaton.initials, net.starts))
    copy.initials.push_back(number(initial, net.machines[start].initial));
  while (copy.states.size() < items.size()) {
    auto [from, item] = items[copy.states.size()];
    CopyState& state = copy.states.emplace_back(CopyState{item, {}, lost.lookup({from, item})});
    for (const Arc& arc : net.states[item].arcs)
      if (LrStateId to = automaton.states[from].next(arc.symbol))
        state.moves.push_back(
            {arc.symbol, number(to, arc.target),
             arc.symbol.isRule() ? number(from, net.machines[arc.symbol.rule()].initial) : 0});
  }
  return copy;
}

CopiedNet mergeAlike(CopiedNet copy) {
  // As an automaton, a rule is two letters: one leads on, and the other into the machine called.
  Dfa dfa{{}, copy.initials};
  std::map<std::pair<StateId, std::vector<TokenId>>, uint32_t> tags;
  for (const CopyState& state : copy.states) {
    Dfa::State& added = dfa.states.emplace_back();
    added.tag = tags.try_emplace({state.original, state.banned}, tags.size()).first->second;
    for (const CopyState::CopyArc& move : state.moves) {
      uint32_t letter = 2 * move.symbol.letter();
      added.arcs.push_back({{letter, letter}, move.target});
      if (move.symbol.isRule())
        added.arcs.push_back({{letter + 1, letter + 1}, move.callee});
    }
  }
  MinimalDfa minimal = minimize(dfa);
  CopiedNet merged{std::vector<CopyState>(minimal.dfa.states.size()), minimal.dfa.starts};
  for (auto [state, image] : llvm::zip(copy.states, minimal.image)) {
    for (CopyState::CopyArc& move : state.moves) {
      move.target = *minimal.image[move.target];
      move.callee = *minimal.image[move.callee];
    }
    merged.states[*image] = std::move(state);
  }
  return merged;
}

void packMovesOfCopies(TableStore& store, const Net& net, const CopiedNet& copy,
                       rt::EarleyTables& tables) {
  auto tokenCount = static_cast<uint32_t>(net.tokenPrecedence.size());
  std::vector<SparseRow> scans;
  std::vector<uint32_t> starts{0};
  std::vector<uint32_t> callees;
  std::vector<uint32_t> targets;
  for (const CopyState& state : copy.states) {
    SparseRow& row = scans.emplace_back(SparseRow{{}, tokenCount});
    for (auto [symbol, target, callee] : state.moves) {
      if (symbol.isToken()) {
        row.entries.push_back({symbol.token().index(), static_cast<int32_t>(target)});
      } else {
        callees.push_back(callee);
        targets.push_back(target);
      }
    }
    starts.push_back(callees.size());
  }
  tables.net_size = copy.states.size() + callees.size();
  PackedRows packed = packRows(scans);
  tables.initial = store.column("initial", copy.initials);
  tables.scan_base = store.column("scan_base", packed.base);
  tables.scans = store.comb("scan", packed, tokenCount);
  tables.call_start = store.column("call_start", starts);
  tables.callee = store.column("callee", callees);
  tables.call_target = store.column("call_target", targets);
}

/// Without `guides`, the tables make the chart keep every item of the textbook's.
void packCopies(TableStore& store, const Net& net, const Guides* guides, const CopiedNet& copy,
                rt::EarleyTables& tables) {
  packMovesOfCopies(store, net, copy, tables);
  TokenSet all = net.noTokens();
  for (TokenId token : net.tokenPrecedence.ids())
    all.insert(token);
  SetPool pool;
  std::vector<uint32_t> rules;
  std::vector<uint32_t> kinds;
  std::vector<uint32_t> viable;
  std::vector<uint32_t> banned;
  for (const CopyState& state : copy.states) {
    RuleId machine = net.states[state.original].machine;
    rules.push_back(machine.index());
    bool isTail = guides && state.moves.empty() && state.banned.empty();
    kinds.push_back(!net.states[state.original].isFinal() ? rt::EarleyTables::inner
                    : isTail                              ? rt::EarleyTables::tail
                                                          : rt::EarleyTables::final);
    TokenSet next = guides ? guides->first[state.original] : all;
    if (guides && guides->nullable[state.original])
      next |= guides->follow[machine];
    viable.push_back(pool.add(next));
    TokenSet lost = net.noTokens();
    for (TokenId token : state.banned)
      lost.insert(token);
    banned.push_back(pool.add(lost));
  }
  tables.rule = store.column("rule", rules);
  tables.kind = store.column("kind", kinds);
  tables.viable = store.column("viable", viable);
  tables.banned = store.column("banned", banned);
  tables.sets = store.column("sets", pool.words);
}

} // namespace

PackedEarleyTables packEarleyTables(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                    const ScannerDfa* scanner) {
  auto store = std::make_shared<TableStore>();
  auto tables = std::make_shared<rt::EarleyTables>();
  static_cast<rt::CommonTables&>(*tables) = packCommonTables(*store, grammar, syntax.net, scanner);
  tables->is_circular = !syntax.circularDerivations.empty();
  tables->reads_end = grammar.readsEnd;
  LostReductions lost = findLostReductions(syntax);
  CopiedNet copy = lost.empty() && syntax.automaton.resolutions.empty()
                       ? copyOnce(syntax.net)
                       : mergeAlike(copyForEachCaller(syntax.net, syntax.automaton, lost));
  packCopies(*store, syntax.net, &syntax.guides, copy, *tables);
  return {std::move(tables), std::move(store)};
}

std::variant<EarleyVector, OverworkedAt>
earleyVector(const Net& net, size_t entry, llvm::ArrayRef<TokenId> tokens, size_t mostSteps) {
  TableStore store;
  rt::EarleyTables tables;
  // No derivation is wanted, so none needs to be replaced by a better one.
  tables.is_circular = true;
  packCopies(store, net, nullptr, copyOnce(net), tables);

  rt::Chart chart(tables, entry);
  EarleyVector vector;
  for (uint32_t position = 0; position <= tokens.size(); ++position) {
    TokenId next = position < tokens.size() ? tokens[position] : EndToken;
    bool isToken = next.index() < net.tokenPrecedence.size();
    uint32_t set = chart.add_set(position, isToken ? next.index() : rt::end_token);
    if (chart.sets[set].steps > mostSteps || chart.is_overworked(set, mostSteps))
      return OverworkedAt{position};
    std::vector<EarleyItem>& items = vector.emplace_back();
    for (size_t i = chart.first_item(set); i < chart.items.size(); ++i)
      if (const rt::Chart::Item& item = chart.items[i]; item.call != 0)
        items.push_back({StateId(item.state), chart.calls[item.call].origin - 1});
    if (!isToken || chart.reader(set) == rt::none)
      break;
  }
  return vector;
}

} // namespace anoa
