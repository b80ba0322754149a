#include "Slices.h"

#include "llvm/ADT/SetVector.h"

#include <queue>

namespace anoa::course {
namespace {

using Nearest = std::priority_queue<std::pair<size_t, StateId>,
                                    std::vector<std::pair<size_t, StateId>>, std::greater<>>;

size_t addLengths(size_t a, size_t b) {
  constexpr size_t Never = ShortestWays::Never;
  return a == Never || b == Never ? Never : std::min(a + b, Never - 1);
}

} // namespace

SliceId Slices::make(Branches branches) {
  spend(branches.size() + EntrySteps);
  if (branches.empty())
    return Nothing;
  if (SliceId same = known.lookup(branches))
    return same;
  SliceId added = nodes.add(std::move(branches));
  return known[nodes[added]] = added;
}

SliceId Slices::unite(SliceId a, SliceId b) {
  if (a > b)
    std::swap(a, b);
  if (a == Nothing || a == b || isExhausted())
    return b;
  if (SliceId result = unions.lookup({a, b}))
    return result;
  Branches merged;
  llvm::ArrayRef left = nodes[a];
  for (auto [letter, rest] : llvm::ArrayRef(nodes[b])) {
    for (; !left.empty() && left.front().first <= letter; left = left.drop_front()) {
      if (left.front().first == letter)
        rest = unite(left.front().second, rest);
      else
        merged.push_back(left.front());
    }
    merged.emplace_back(letter, rest);
  }
  llvm::append_range(merged, left);
  return unions[{a, b}] = make(std::move(merged));
}

SliceId Slices::concatenate(SliceId front, SliceId back) {
  if (front == Nothing || back == Nothing || isExhausted())
    return Nothing;
  if (front == EmptyWord || back == EmptyWord)
    return front == EmptyWord ? back : front;
  if (SliceId result = products.lookup({front, back}))
    return result;
  Branches branches = nodes[front];
  for (auto& [letter, rest] : branches)
    rest = concatenate(rest, back);
  return products[{front, back}] = make(std::move(branches));
}

void Slices::list(SliceId slice, size_t limit, std::vector<Letters>& words, Letters prefix) const {
  if (slice == EmptyWord && words.size() < limit)
    words.push_back(prefix);
  prefix.emplace_back();
  for (auto [letter, rest] : nodes[slice]) {
    if (words.size() >= limit)
      return;
    prefix.back() = letter;
    list(rest, limit, words, prefix);
  }
}

SliceId Slices::follow(SliceId slice, uint32_t letter) const {
  auto branch = llvm::lower_bound(nodes[slice], std::pair(letter, Nothing));
  return branch != nodes[slice].end() && branch->first == letter ? branch->second : Nothing;
}

std::pair<Letters, bool> Slices::difference(SliceId a, SliceId b) const {
  Letters word;
  while (a != EmptyWord && b != EmptyWord) {
    uint32_t least = UINT32_MAX;
    for (SliceId side : {a, b})
      for (uint32_t letter : llvm::make_first_range(nodes[side]))
        if (follow(a, letter) != follow(b, letter))
          least = std::min(least, letter);
    word.push_back(least);
    a = follow(a, least);
    b = follow(b, least);
  }
  return {word, a == EmptyWord};
}

ShortestWays::ShortestWays(const Net& net)
    : length(net.states.size(), Never), first(net.states.size()), users(net.states.size()) {
  IdVector<StateId, std::vector<std::pair<StateId, const Arc*>>> arcsOn(net.states.size());
  Nearest queue;
  for (StateId state : net.states.ids()) {
    if (net.states[state].isFinal())
      queue.emplace(length[state] = 0, state);
    for (const Arc& arc : net.states[state].arcs) {
      arcsOn[arc.target].emplace_back(state, &arc);
      if (arc.symbol.isRule())
        arcsOn[net.machines[arc.symbol.rule()].initial].emplace_back(state, &arc);
    }
  }
  while (!queue.empty()) {
    auto [known, state] = queue.top();
    queue.pop();
    for (auto [user, arc] : arcsOn[state]) {
      if (known != length[state])
        break;
      users[state].push_back(user);
      if (size_t shorter = through(net, *arc); shorter < length[user]) {
        first[user] = arc;
        queue.emplace(length[user] = shorter, user);
      }
    }
  }
}

size_t ShortestWays::of(const Net& net, Symbol symbol) const {
  if (symbol.isRule())
    return length[net.machines[symbol.rule()].initial];
  return symbol == ErrorToken ? Never : symbol == EndToken ? 0 : 1;
}

size_t ShortestWays::through(const Net& net, const Arc& arc) const {
  return addLengths(of(net, arc.symbol), length[arc.target]);
}

Slicer::Slicer(const Net& net, RuleId entry, IdVector<TokenId, uint32_t> letters, Slices& slices)
    : net(net), root(net.machines[entry].initial), letters(std::move(letters)), slices(slices),
      ways(net), around(net.states.size(), ShortestWays::Never), words(net.states.size()) {
  Nearest queue;
  auto reach = [&](StateId state, size_t length) {
    if (length < around[state])
      queue.emplace(around[state] = length, state);
  };
  for (reach(root, 0); !queue.empty();) {
    auto [known, state] = queue.top();
    queue.pop();
    if (known != around[state])
      continue;
    for (const Arc& arc : net.states[state].arcs) {
      reach(arc.target, addLengths(known, ways.of(net, arc.symbol)));
      if (arc.symbol.isRule())
        reach(net.machines[arc.symbol.rule()].initial, addLengths(known, ways.length[arc.target]));
    }
  }
}

SliceId Slicer::at(StateId state, size_t length) const {
  size_t index = length - ways.length[state];
  return length >= ways.length[state] && index < words[state].size() ? words[state][index]
                                                                     : Slices::Nothing;
}

SliceId Slicer::evaluate(StateId state, size_t length) {
  Slices::Branches branches;
  SliceId result = length == 0 && net.states[state].isFinal() ? Slices::EmptyWord : Slices::Nothing;
  for (const Arc& arc : net.states[state].arcs) {
    slices.spend(1);
    if (ways.through(net, arc) > length)
      continue;
    if (arc.symbol == EndToken) {
      result = slices.unite(result, at(arc.target, length));
    } else if (arc.symbol.isToken()) {
      if (SliceId rest = at(arc.target, length - 1); rest != Slices::Nothing)
        branches.emplace_back(letters[arc.symbol.token()], rest);
    } else {
      StateId callee = net.machines[arc.symbol.rule()].initial;
      for (size_t own = ways.length[callee]; own + ways.length[arc.target] <= length; ++own) {
        slices.spend(1);
        result =
            slices.unite(result, slices.concatenate(at(callee, own), at(arc.target, length - own)));
      }
    }
  }
  llvm::sort(branches);
  return slices.unite(result, slices.make(std::move(branches)));
}

SliceId Slicer::next() {
  // Empty and copy rules make words of one round depend on each other, so iterate to a fixed point.
  llvm::SetVector<StateId> pending;
  for (StateId state : net.states.ids()) {
    if (addLengths(around[state], ways.length[state]) <= total) {
      words[state].push_back(Slices::Nothing);
      pending.insert(state);
    }
  }
  while (!pending.empty() && !slices.isExhausted()) {
    StateId state = pending.pop_back_val();
    SliceId found = evaluate(state, total - around[state]);
    if (std::exchange(words[state].back(), found) != found)
      for (StateId user : ways.users[state])
        if (!words[user].empty())
          pending.insert(user);
  }
  return at(root, total++);
}

} // namespace anoa::course
