#include "EmptyTrees.h"

#include "anoa/Analysis/ShortestSentences.h"

namespace anoa::course {

void checkEmptyTrees(const Grammar& grammar, const Net& net, Diagnostics& diagnostics) {
  constexpr Length MostEmptyNodes = 100000;
  // The search for shortest sentences again, but over the empty ones, and counting nodes.
  ShortestSentences ways(net);
  IdVector<StateId, Length> nodes(net.states.size(), Impossible);
  MinQueue<std::pair<Length, StateId>> queue;
  for (StateId id : net.states.ids())
    if (net.states[id].isFinal())
      queue.emplace(nodes[id] = 0, id);
  while (!queue.empty()) {
    auto [count, state] = queue.top();
    queue.pop();
    if (count != nodes[state])
      continue;
    RuleId rule = net.states[state].machine;
    if (count >= MostEmptyNodes && state == net.machines[rule].initial) {
      diagnostics.error({"empty-tree-limit"}, grammar.rules[rule].span,
                        "the tree of rule '{}' for the empty text passes the limit of {} nodes",
                        grammar.rules[rule].name, MostEmptyNodes);
      return;
    }
    for (auto [user, arc] : ways.usersOf(state)) {
      if (arc->symbol.isToken())
        continue;
      Length child = plus(1, nodes[net.machines[arc->symbol.rule()].initial]);
      if (Length through = plus(child, nodes[arc->target]); through < nodes[user])
        queue.emplace(nodes[user] = through, user);
    }
  }
}

} // namespace anoa::course
