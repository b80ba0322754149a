// The LR(0) states of a net, and their lookaheads.
#include "LrPhases.h"
#include "anoa/Support/Digraph.h"

#include "llvm/ADT/DenseMap.h"

#include <deque>
#include <map>

namespace anoa {
namespace {

/// A value for each symbol of a net.
template <class T> class SymbolTable {
public:
  explicit SymbolTable(const Net& net)
      : tokens(net.tokenPrecedence.size()), values(tokens + net.machines.size()) {}

  T& operator[](Symbol symbol) {
    return values[symbol.isToken() ? symbol.token().index() : tokens + symbol.rule().index()];
  }

private:
  size_t tokens;
  std::vector<T> values;
};

class Lr0Builder {
public:
  explicit Lr0Builder(const Net& net)
      : net(net), targets(net), singletons(net.states.size()), calledIn(net.machines.size()) {}

  std::optional<LrStates> build(AutomatonSize& size) {
    for (RuleId start : net.starts)
      stateOf(net.machines[start].initial);
    for (size_t next = 0; next < states.size(); ++next) {
      expand(LrStateId(next));
      size.add(states[LrStateId(next)]);
      if (size.passesLimit())
        return std::nullopt;
    }
    return std::move(states);
  }

private:
  using Kernel = llvm::SmallVector<StateId, 2>;

  struct Successor {
    Symbol symbol;
    /// The state with just this kernel, once it has been needed.
    LrStateId target;
    Kernel kernel;
  };

  /// What the calls of a kernel add to it. Most moves of a large automaton are those of a few
  /// closures, such as that of an expression, so each is worked out once.
  struct Closure {
    std::vector<StateId> items;
    std::vector<Successor> moves;
  };

  static void sortUniquely(Kernel& kernel) {
    if (kernel.size() > 1) {
      llvm::sort(kernel);
      kernel.erase(llvm::unique(kernel), kernel.end());
    }
  }

  LrStateId stateOf(llvm::ArrayRef<StateId> kernel) {
    if (kernel.size() > 1)
      if (auto known = kernels.find(kernel); known != kernels.end())
        return known->second;
    if (kernel.size() == 1 && singletons[kernel.front()])
      return singletons[kernel.front()];
    LrStateId id = states.add({.kernel = kernel.vec()});
    // The key outlives the growth of `states`, since moving a vector keeps its buffer.
    (kernel.size() == 1 ? singletons[kernel.front()] : kernels[states[id].kernel]) = id;
    return id;
  }

  /// Sorted by symbol.
  std::vector<Successor> movesOf(llvm::ArrayRef<StateId> items) {
    llvm::SmallVector<Symbol, 32> symbols;
    for (StateId item : items)
      for (const Arc& arc : net.states[item].arcs) {
        if (targets[arc.symbol].empty())
          symbols.push_back(arc.symbol);
        targets[arc.symbol].push_back(arc.target);
      }
    std::ranges::sort(symbols);
    std::vector<Successor> moves;
    moves.reserve(symbols.size());
    for (Symbol symbol : symbols) {
      Successor& move = moves.emplace_back();
      move.symbol = symbol;
      move.kernel.append(targets[symbol]);
      targets[symbol].clear();
      sortUniquely(move.kernel);
    }
    return moves;
  }

  Closure& closureOf(LrStateId id) {
    std::vector<StateId> called;
    auto addCallees = [&](StateId item) {
      for (const Arc& arc : llvm::reverse(net.states[item].arcs)) {
        if (arc.symbol.isToken())
          break;
        if (std::exchange(calledIn[arc.symbol.rule()], id) != id)
          called.push_back(net.machines[arc.symbol.rule()].initial);
      }
    };
    for (StateId item : states[id].kernel)
      addCallees(item);
    auto [entry, isNew] = closures.try_emplace(called);
    if (isNew) {
      for (size_t i = 0; i < called.size(); ++i) // NOLINT(modernize-loop-convert): it grows
        addCallees(called[i]);
      llvm::sort(called);
      entry->second = {called, movesOf(called)};
    }
    return entry->second;
  }

  void expand(LrStateId id) {
    Closure& closure = closureOf(id);
    states[id].items.reserve(states[id].kernel.size() + closure.items.size());
    for (StateId item : llvm::concat<StateId>(states[id].kernel, closure.items))
      states[id].items.push_back({item, {}});

    std::vector<Successor> own = movesOf(states[id].kernel);
    std::vector<LrTransition> transitions;
    transitions.reserve(own.size() + closure.moves.size());
    auto add = [&](Successor& move) {
      if (!move.target)
        move.target = stateOf(move.kernel);
      transitions.push_back({move.symbol, move.target});
    };
    auto shared = closure.moves.begin();
    for (Successor& move : own) {
      for (; shared != closure.moves.end() && shared->symbol < move.symbol; ++shared)
        add(*shared);
      if (shared != closure.moves.end() && shared->symbol == move.symbol) {
        llvm::append_range(move.kernel, (shared++)->kernel);
        sortUniquely(move.kernel);
      }
      add(move);
    }
    std::for_each(shared, closure.moves.end(), add);
    states[id].transitions = std::move(transitions);
  }

  const Net& net;
  LrStates states;
  SymbolTable<Kernel> targets;
  /// By the machines that a kernel calls itself.
  std::map<std::vector<StateId>, Closure> closures;
  IdVector<StateId, LrStateId> singletons;
  llvm::DenseMap<llvm::ArrayRef<StateId>, LrStateId> kernels;
  IdVector<RuleId, LrStateId> calledIn;
};

/// Which sets of tokens include which others.
class Inclusions {
public:
  uint32_t add(TokenSet& set) {
    sets.push_back(&set);
    return sets.size() - 1;
  }
  uint32_t size() const { return sets.size(); }
  TokenSet& operator[](uint32_t node) { return *sets[node]; }

  void include(uint32_t part, uint32_t whole) { edges.emplace_back(whole, part); }

  /// A rule that lists keywords gives the same long list from many states. Those parts are first
  /// joined in a set of their own.
  void includeInAll(uint32_t part, llvm::ArrayRef<uint32_t> wholes) {
    constexpr size_t LongList = 8;
    if (wholes.size() >= LongList) {
      if (auto known = jointOf.find(wholes); known != jointOf.end())
        return include(part, known->second);
      auto& [set, list] = joints.emplace_back(TokenSet(sets[part]->bound()), wholes.vec());
      uint32_t joint = jointOf[list] = add(set);
      include(std::exchange(part, joint), joint);
    }
    for (uint32_t whole : wholes)
      include(part, whole);
  }

  void solve() {
    Digraph(sets.size(), edges).propagate([&](uint32_t node) -> TokenSet& { return *sets[node]; });
  }

private:
  std::vector<TokenSet*> sets;
  Digraph::Edges edges;
  std::deque<std::pair<TokenSet, std::vector<uint32_t>>> joints;
  llvm::DenseMap<llvm::ArrayRef<uint32_t>, uint32_t> jointOf;
};

/// An item's lookahead goes with it along each arc, and passes to a rule that it calls last. This
/// is DeRemer and Pennello's `includes` and `lookback` a step at a time, since a machine may have
/// any number of paths; `reads` is already in the first sets.
void propagateLookaheads(const Net& net, const Guides& guides, LrStates& states) {
  Inclusions sets;
  IdVector<LrStateId, uint32_t> firstNode;
  IdVector<LrStateId, llvm::ArrayRef<StateId>> kernels;
  for (LrState& state : states) {
    firstNode.push_back(sets.size());
    kernels.push_back(state.kernel);
    for (LrItem& item : state.items)
      sets.add(item.lookahead = net.noTokens());
  }

  SymbolTable<std::pair<LrStateId, LrStateId>> next(net);
  IdVector<RuleId, uint32_t> closureNode(net.machines.size());
  llvm::SmallVector<uint32_t> successors;
  for (LrStateId id : states.ids()) {
    const LrState& state = states[id];
    for (const LrTransition& transition : state.transitions)
      next[transition.symbol] = {id, transition.target};
    for (size_t i = state.kernel.size(); i < state.items.size(); ++i)
      closureNode[net.states[state.items[i].state].machine] = firstNode[id] + i;
    uint32_t node = firstNode[id];
    for (const LrItem& item : state.items) {
      successors.clear();
      for (const Arc& arc : net.states[item.state].arcs) {
        auto [source, target] = next[arc.symbol];
        if (source != id) // Precedence has removed the shift.
          continue;
        llvm::ArrayRef<StateId> kernel = kernels[target];
        size_t place =
            kernel.size() == 1 ? 0 : llvm::lower_bound(kernel, arc.target) - kernel.begin();
        successors.push_back(firstNode[target] + place);
        if (arc.symbol.isToken())
          continue;
        uint32_t callee = closureNode[arc.symbol.rule()];
        sets[callee] |= guides.first[arc.target];
        if (guides.nullable[arc.target])
          sets.include(node, callee);
      }
      sets.includeInAll(node++, successors);
    }
  }
  sets.solve();
}

void listReductions(const Net& net, LrState& state) {
  state.reductions.clear();
  for (const LrItem& item : state.items)
    for (unsigned exit = 0; exit < net.states[item.state].exits.size(); ++exit)
      state.reductions.push_back({item.state, exit, item.lookahead});
  auto rank = [&](const LrReduction& reduction) {
    return std::tuple(net.states[reduction.item].exits[reduction.exit].tag, reduction.item,
                      reduction.exit);
  };
  std::ranges::sort(state.reductions, {}, rank);
}

using ArcEnd = std::pair<Symbol, StateId>;

/// For each state, those of its arcs whose symbol and target another arc has too.
IdVector<StateId, std::vector<ArcEnd>> findSharedArcs(const Net& net) {
  llvm::DenseMap<std::pair<uint32_t, StateId>, unsigned> uses;
  for (const NetState& state : net.states)
    for (const Arc& arc : state.arcs)
      ++uses[{arc.symbol.letter(), arc.target}];
  IdVector<StateId, std::vector<ArcEnd>> shared(net.states.size());
  for (StateId id : net.states.ids())
    for (const Arc& arc : net.states[id].arcs)
      if (uses[{arc.symbol.letter(), arc.target}] > 1)
        shared[id].emplace_back(arc.symbol, arc.target);
  return shared;
}

void listConvergences(const IdVector<StateId, std::vector<ArcEnd>>& shared, LrState& state) {
  std::map<ArcEnd, llvm::SmallVector<const LrItem*, 2>> sources;
  for (const LrItem& item : state.items)
    for (ArcEnd end : shared[item.state])
      sources[end].push_back(&item);
  state.convergences.clear();
  for (const auto& [end, items] : sources) {
    if (items.size() < 2)
      continue;
    LrConvergence& convergence = state.convergences.emplace_back();
    std::tie(convergence.symbol, convergence.target) = end;
    for (const LrItem* item : items)
      convergence.sources.push_back({item->state, item->lookahead});
  }
}

} // namespace

std::optional<LrStates> buildLr0States(const Net& net, AutomatonSize& size) {
  return Lr0Builder(net).build(size);
}

void findLookaheads(const Net& net, const Guides& guides, LrStates& states) {
  propagateLookaheads(net, guides, states);
  auto shared = findSharedArcs(net);
  for (LrState& state : states) {
    listReductions(net, state);
    listConvergences(shared, state);
  }
}

} // namespace anoa
