// The LR(0) states of a net, and their lookaheads.
#include "LrPhases.h"
#include "anoa/Analysis/Digraph.h"

#include "llvm/ADT/DenseMap.h"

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
      close(LrStateId(next));
      addTransitions(LrStateId(next));
      size.add(states[LrStateId(next)]);
      if (size.isTooLarge())
        return std::nullopt;
    }
    return std::move(states);
  }

private:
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

  void close(LrStateId id) {
    LrState& state = states[id];
    llvm::SmallVector<StateId, 32> called;
    auto addCallees = [&](StateId item) {
      for (const Arc& arc : llvm::reverse(net.states[item].arcs)) {
        if (arc.symbol.isToken())
          break;
        if (std::exchange(calledIn[arc.symbol.rule()], id) != id)
          called.push_back(net.machines[arc.symbol.rule()].initial);
      }
    };
    for (StateId item : state.kernel)
      addCallees(item);
    for (size_t i = 0; i < called.size(); ++i) // NOLINT(modernize-loop-convert): it grows
      addCallees(called[i]);
    llvm::sort(called);
    state.items.reserve(state.kernel.size() + called.size());
    for (StateId item : llvm::concat<StateId>(state.kernel, called))
      state.items.push_back({item, {}});
  }

  void addTransitions(LrStateId id) {
    TokenSet tokens = net.noTokens();
    llvm::SmallVector<Symbol, 32> rules;
    for (const LrItem& item : states[id].items)
      for (const Arc& arc : net.states[item.state].arcs) {
        auto& kernel = targets[arc.symbol];
        if (arc.symbol.isToken())
          tokens.insert(arc.symbol.token());
        else if (kernel.empty())
          rules.push_back(arc.symbol);
        kernel.push_back(arc.target);
      }
    llvm::sort(rules);
    std::vector<LrTransition> transitions;
    transitions.reserve(tokens.size() + rules.size());
    auto add = [&](Symbol symbol) {
      auto& kernel = targets[symbol];
      if (kernel.size() > 1) {
        llvm::sort(kernel);
        kernel.erase(llvm::unique(kernel), kernel.end());
      }
      transitions.push_back({symbol, stateOf(kernel)});
      kernel.clear();
    };
    llvm::for_each(tokens.elements(), add);
    llvm::for_each(rules, add);
    states[id].transitions = std::move(transitions);
  }

  const Net& net;
  LrStates states;
  SymbolTable<llvm::SmallVector<StateId, 4>> targets;
  IdVector<StateId, LrStateId> singletons;
  llvm::DenseMap<llvm::ArrayRef<StateId>, LrStateId> kernels;
  IdVector<RuleId, LrStateId> calledIn;
};

/// An item's lookahead goes with it along each arc, and passes to a rule that it calls last. This
/// is DeRemer and Pennello's `includes` and `lookback` a step at a time, since a machine may have
/// any number of paths; `reads` is already in the first sets.
void propagateLookaheads(const Net& net, const Guides& guides, LrStates& states) {
  std::vector<TokenSet*> sets;
  IdVector<LrStateId, uint32_t> firstNode;
  size_t arcs = 0;
  for (LrState& state : states) {
    firstNode.push_back(sets.size());
    for (LrItem& item : state.items) {
      item.lookahead = net.noTokens();
      sets.push_back(&item.lookahead);
      arcs += net.states[item.state].arcs.size();
    }
  }

  Digraph::Edges edges;
  edges.reserve(arcs + sets.size());
  SymbolTable<std::pair<LrStateId, LrStateId>> next(net);
  IdVector<RuleId, uint32_t> closureNode(net.machines.size());
  for (LrStateId id : states.ids()) {
    const LrState& state = states[id];
    for (const LrTransition& transition : state.transitions)
      next[transition.symbol] = {id, transition.target};
    for (size_t i = state.kernel.size(); i < state.items.size(); ++i)
      closureNode[net.states[state.items[i].state].machine] = firstNode[id] + i;
    uint32_t node = firstNode[id];
    for (const LrItem& item : state.items) {
      for (const Arc& arc : net.states[item.state].arcs) {
        auto [source, target] = next[arc.symbol];
        if (source != id) // Precedence has removed the shift.
          continue;
        const std::vector<StateId>& kernel = states[target].kernel;
        size_t place =
            kernel.size() == 1 ? 0 : llvm::lower_bound(kernel, arc.target) - kernel.begin();
        edges.emplace_back(firstNode[target] + place, node);
        if (arc.symbol.isToken())
          continue;
        uint32_t callee = closureNode[arc.symbol.rule()];
        *sets[callee] |= guides.first[arc.target];
        if (guides.nullable[arc.target])
          edges.emplace_back(callee, node);
      }
      ++node;
    }
  }
  Digraph(sets.size(), edges).propagate([&](uint32_t node) -> TokenSet& { return *sets[node]; });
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
