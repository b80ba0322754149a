// A shortest path from an item back to that of a start machine. A step back over a symbol adds its
// text on the left; a step from an initial item to its caller adds the caller's rest on the right.
#include "Completion.h"

#include <cassert>

namespace anoa {

Completer::Completer(const SyntaxAnalysis& syntax, const Backlinks& links, ShortestTexts& texts)
    : syntax(syntax), links(links), texts(texts) {
  const auto& states = syntax.automaton.states;
  for (const LrState& state : states)
    around.emplace_back(state.items.size(), Impossible);
  MinQueue<std::tuple<Length, LrStateId, uint32_t>> queue;
  auto offer = [&](LrStateId id, StateId item, Length length) {
    assert(states[id].find(item) &&
           "a state holds the items that its transitions and calls lead to");
    uint32_t index = states[id].find(item) - states[id].items.data();
    if (length < around[id][index]) {
      around[id][index] = length;
      queue.emplace(length, id, index);
    }
  };
  for (LrStateId initial : syntax.automaton.initials)
    offer(initial, states[initial].kernel.front(), 0);
  while (!queue.empty()) {
    auto [length, id, index] = queue.top();
    queue.pop();
    if (length != around[id][index])
      continue;
    for (const Arc& arc : syntax.net.states[states[id].items[index].state].arcs) {
      if (LrStateId next = states[id].next(arc.symbol))
        offer(next, arc.target, plus(length, texts.of(arc.symbol)));
      if (arc.symbol.isRule())
        offer(id, syntax.net.machines[arc.symbol.rule()].initial,
              plus(length, texts.from(arc.target)));
    }
  }
}

class Completer::Search {
public:
  Search(Completer& owner, const PartialStack& stack, const Continuation& continuation,
         Budget& budget)
      : owner(owner), net(owner.syntax.net), states(owner.syntax.automaton.states),
        texts(owner.texts), stack(stack), continuation(continuation), budget(budget) {}

  std::optional<Completion> run() {
    for (LrStateId bottom : stack.bottoms)
      start(bottom);
    while (!queue.empty()) {
      uint32_t index = ~queue.top().second;
      queue.pop();
      const Node node = nodes[index];
      if (node.length != best[node.at])
        continue;
      RuleId rule = net.states[node.at.item].machine;
      if (node.at.item != net.machines[rule].initial)
        stepBack(node, index);
      else if (net.machines[rule].kind != Machine::Kind::Start)
        stepOut(node, index, rule);
      else if (!node.at.awaitsNext)
        return assemble(index);
    }
    return std::nullopt;
  }

private:
  static constexpr uint32_t NoNode = UINT32_MAX;

  /// A vertex of the search: an item, in a state of the stack that is being completed.
  struct ItemOnStack {
    /// The item is in the state that `height` symbols of the stack lead to from `bottom`.
    LrStateId bottom;
    uint32_t height = 0;
    StateId item;
    /// Nothing has been added on the right, so what comes first there must be the next token.
    bool awaitsNext = false;

    friend auto operator<=>(const ItemOnStack&, const ItemOnStack&) = default;
  };

  struct Node {
    ItemOnStack at;
    Length length = 0;
    uint32_t parent = NoNode;
    /// The symbol stepped over, or else where the text added on the right begins.
    Symbol symbol;
    StateId rest;
  };

  void start(LrStateId bottom) {
    std::vector<LrStateId>& path = paths[bottom] = {bottom};
    for (Symbol symbol : stack.symbols) {
      path.push_back(states[path.back()].next(symbol));
      if (!path.back())
        return;
    }
    const LrState& top = states[path.back()];
    for (StateId item : continuation.item ? std::vector{continuation.item} : top.kernel) {
      if (!top.find(item))
        continue;
      ItemOnStack at{bottom, static_cast<uint32_t>(stack.symbols.size()), item,
                     bool(continuation.next)};
      addRest({at, 0, NoNode, {}, item}, [&](TokenId first) {
        if (continuation.ends)
          return first ? Impossible : 0;
        return continuation.arc ? texts.through(*continuation.arc, first) : texts.from(item, first);
      });
    }
  }

  template <class LengthOf> void addRest(Node node, LengthOf lengthOf) {
    TokenId first = node.at.awaitsNext ? continuation.next : TokenId();
    if (first && lengthOf(TokenId()) == 0)
      add(node);
    node.at.awaitsNext = false;
    node.length = plus(node.length, lengthOf(first));
    add(node);
  }

  void add(const Node& node) {
    budget.spend();
    Length estimate = node.length;
    if (node.at.height == 0) {
      const LrState& state = states[node.at.bottom];
      assert(state.find(node.at.item) && "each step checks that its item is in the state");
      size_t index = state.find(node.at.item) - state.items.data();
      estimate = plus(estimate, owner.around[node.at.bottom][index]);
    }
    if (estimate == Impossible)
      return;
    auto [known, isNew] = best.try_emplace(node.at, node.length);
    if (!isNew && known->second <= node.length)
      return;
    known->second = node.length;
    // The estimate is mostly exact, so among equals the newest node is nearest to the goal. Its
    // complemented index puts it first.
    queue.emplace(estimate, ~static_cast<uint32_t>(nodes.size()));
    nodes.push_back(node);
  }

  const LrState& stateAt(const ItemOnStack& at) {
    return states[at.height == 0 ? at.bottom : paths[at.bottom][at.height]];
  }

  void stepBack(const Node& node, uint32_t index) {
    for (auto [symbol, item] : llvm::reverse(owner.links.arcsInto[node.at.item])) {
      Node next{node.at, node.length, index, symbol};
      next.at.item = item;
      if (node.at.height != 0) {
        if (stack.symbols[--next.at.height] == symbol && stateAt(next.at).find(item))
          add(next);
        continue;
      }
      next.length = plus(node.length, texts.of(symbol));
      for (auto link : Backlinks::on(owner.links.transitionsInto[node.at.bottom], symbol)) {
        next.at.bottom = link.from;
        if (states[link.from].find(item))
          add(next);
      }
    }
  }

  void stepOut(const Node& node, uint32_t index, RuleId rule) {
    const LrState& state = stateAt(node.at);
    auto tryCaller = [&](StateId caller) {
      const Arc* arc = net.states[caller].arcOn(rule);
      if (!arc || !state.find(caller))
        return;
      Node next{node.at, node.length, index, rule, arc->target};
      next.at.item = caller;
      addRest(next, [&](TokenId first) { return texts.from(arc->target, first); });
    };
    const std::vector<StateId>& callers = owner.links.callers[rule];
    if (callers.size() < state.items.size())
      llvm::for_each(callers, tryCaller);
    else
      llvm::for_each(state.items, [&](const LrItem& item) { tryCaller(item.state); });
  }

  Completion assemble(uint32_t goal) {
    std::vector<const Node*> path;
    for (uint32_t index = goal; index != NoNode; index = nodes[index].parent)
      path.push_back(&nodes[index]);
    Completion result;
    std::optional<size_t> focus;
    uint32_t children = 0;
    const Node* previous = nullptr;
    TokenId next = continuation.next;
    for (const Node* node : llvm::reverse(path)) {
      TokenId first = node->at.awaitsNext ? TokenId() : std::exchange(next, {});
      if (!previous) {
        if (continuation.arc)
          children = texts.append(*continuation.arc, first, result.steps);
        else if (!continuation.ends)
          children = texts.append(node->rest, first, result.steps);
      } else if (node->rest) {
        focus = focus.value_or(result.steps.size());
        result.steps.push_back({node->symbol, children});
        children = 1 + texts.append(node->rest, first, result.steps);
      } else {
        ++children;
        if (previous->at.height == 0)
          result.under.push_back(node->symbol);
      }
      previous = node;
    }
    std::ranges::reverse(result.under);
    result.focus = focus.value_or(0);
    return result;
  }

  Completer& owner;
  const Net& net;
  const IdVector<LrStateId, LrState>& states;
  ShortestTexts& texts;
  const PartialStack& stack;
  const Continuation& continuation;
  Budget& budget;
  std::map<LrStateId, std::vector<LrStateId>> paths;
  std::vector<Node> nodes;
  std::map<ItemOnStack, Length> best;
  MinQueue<std::pair<Length, uint32_t>> queue;
};

std::optional<Completion> Completer::complete(const PartialStack& stack,
                                              const Continuation& continuation, Budget& budget) {
  return Search(*this, stack, continuation, budget).run();
}

} // namespace anoa
