#include "Prefixes.h"

namespace anoa::traps {

void Prefixes::offer(Known& best, const Known& left, const Known& right) {
  // A longer text would show nothing to a reader.
  constexpr size_t MostTokens = 30;
  if (!left || !right || left->size() + right->size() >= (best ? best->size() : MostTokens))
    return;
  TokenString text = *left;
  llvm::append_range(text, *right);
  best = std::move(text);
  hasChanged = true;
}

template <class Relax> void Prefixes::settle(Texts& texts, Relax relax) {
  const Known empty = TokenString();
  do {
    hasChanged = false;
    for (StateId id : net.states.ids()) {
      const NetState& state = net.states[id];
      budget.spend(1 + state.arcs.size());
      for (const Arc& arc : state.arcs)
        relax(id, arc);
      if (state.isFinal())
        offer(texts.ofRule[state.machine], texts.toState[id], empty);
    }
  } while (hasChanged && !budget.isSpent());
}

Prefixes::Prefixes(const Net& net, RuleId entry, Budget& budget)
    : net(net), budget(budget), beforeRule(net.machines.size()) {
  shortest.toState.resize(net.states.size());
  shortest.ofRule.resize(net.machines.size());
  for (const Machine& machine : net.machines)
    shortest.toState[machine.initial].emplace();
  beforeRule[entry].emplace();
  settle(shortest, [&](StateId state, const Arc& arc) {
    const Known& here = shortest.toState[state];
    if (arc.symbol.isRule()) {
      offer(shortest.toState[arc.target], here, shortest.ofRule[arc.symbol.rule()]);
      offer(beforeRule[arc.symbol.rule()], beforeRule[net.states[state].machine], here);
    } else if (arc.symbol != EndToken && arc.symbol != ErrorToken) {
      offer(shortest.toState[arc.target], here, TokenString{arc.symbol.token()});
    }
  });
}

std::vector<Prefixes::Prefix> Prefixes::endingIn(TokenId last) {
  Texts ending;
  ending.toState.resize(net.states.size());
  ending.ofRule.resize(net.machines.size());
  settle(ending, [&](StateId state, const Arc& arc) {
    Known& target = ending.toState[arc.target];
    if (arc.symbol == last)
      offer(target, shortest.toState[state], TokenString{last});
    if (arc.symbol.isToken())
      return;
    offer(target, shortest.toState[state], ending.ofRule[arc.symbol.rule()]);
    if (const Known& skipped = shortest.ofRule[arc.symbol.rule()]; skipped && skipped->empty())
      offer(target, ending.toState[state], skipped);
  });

  std::vector<Prefix> prefixes;
  for (StateId state : net.states.ids()) {
    Known whole;
    offer(whole, beforeRule[net.states[state].machine], ending.toState[state]);
    if (whole)
      prefixes.push_back({std::move(*whole), state});
  }
  std::ranges::sort(prefixes, {}, [](const Prefix& prefix) {
    return std::pair(prefix.tokens.size(), prefix.state);
  });
  return prefixes;
}

} // namespace anoa::traps
