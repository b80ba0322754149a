#include "anoa/Analysis/ShortestSentences.h"

#include <cassert>

namespace anoa {

ShortestSentences::ShortestSentences(const Net& net, SpecialLengths special)
    : net(net), special(special), users(net.states.size()), shortest(net.states.size()) {
  for (StateId state : net.states.ids())
    for (const Arc& arc : net.states[state].arcs) {
      users[arc.target].push_back({state, &arc});
      if (arc.symbol.isRule())
        users[net.machines[arc.symbol.rule()].initial].push_back({state, &arc});
    }
  // The first of several equally short ways is kept, so this order prefers tokens to calls.
  for (std::vector<User>& list : users)
    std::ranges::sort(list, {}, [](User user) { return std::pair(user.arc->symbol, user.state); });
  search(shortest, {});
}

Length ShortestSentences::of(Symbol symbol) const {
  if (symbol.isRule())
    return from(net.machines[symbol.rule()].initial);
  return symbol == ErrorToken ? special.error : symbol == EndToken ? special.end : 1;
}

ShortestSentences::Ways ShortestSentences::waysBeginningWith(TokenId first) const {
  assert(first && "the ways that may begin with anything are known already");
  Ways ways(net.states.size());
  search(ways, first);
  return ways;
}

ShortestSentences::Way ShortestSentences::wayThrough(const Arc& arc, TokenId first,
                                                     const Ways& ways) const {
  if (!first || arc.symbol == first)
    return {through(arc), &arc};
  if (arc.symbol.isToken())
    return {};
  Length inside = plus(ways[net.machines[arc.symbol.rule()].initial].length, from(arc.target));
  if (of(arc.symbol) == 0 && ways[arc.target].length < inside)
    return {ways[arc.target].length, &arc, true};
  return {inside, &arc};
}

void ShortestSentences::search(Ways& ways, TokenId first) const {
  MinQueue<std::pair<Length, StateId>> queue;
  auto offer = [&](StateId state, Way way) {
    if (way.length >= ways[state].length)
      return;
    ways[state] = way;
    queue.emplace(way.length, state);
  };
  for (StateId state : net.states.ids()) {
    if (!first && net.states[state].isFinal())
      offer(state, {0});
    else if (const Arc* arc = first ? net.states[state].arcOn(first) : nullptr)
      offer(state, wayThrough(*arc, first, ways));
  }
  while (!queue.empty()) {
    auto [length, state] = queue.top();
    queue.pop();
    if (length == ways[state].length) // Or else a shorter way has replaced this entry.
      for (User user : users[state])
        offer(user.state, wayThrough(*user.arc, first, ways));
  }
}

} // namespace anoa
