#include "Slices.h"

#include "llvm/ADT/SetVector.h"

#include <cassert>

namespace anoa::course {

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
  assert(a != EmptyWord && "the words of a slice have one length");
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
  assert(a != b && "equal slices have no difference");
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

Slicer::Slicer(const Net& net, RuleId entry, IdVector<TokenId, uint32_t> letters, Slices& slices)
    : net(net), root(net.machines[entry].initial), letters(std::move(letters)), slices(slices),
      ways(net), around(net.states.size(), Impossible), words(net.states.size()) {
  MinQueue<std::pair<Length, StateId>> queue;
  auto reach = [&](StateId state, Length length) {
    if (length < around[state])
      queue.emplace(around[state] = length, state);
  };
  for (reach(root, 0); !queue.empty();) {
    auto [known, state] = queue.top();
    queue.pop();
    if (known != around[state])
      continue;
    for (const Arc& arc : net.states[state].arcs) {
      reach(arc.target, plus(known, ways.of(arc.symbol)));
      if (arc.symbol.isRule())
        reach(net.machines[arc.symbol.rule()].initial, plus(known, ways.from(arc.target)));
    }
  }
}

SliceId Slicer::at(StateId state, size_t length) const {
  size_t index = length - ways.from(state);
  return length >= ways.from(state) && index < words[state].size() ? words[state][index]
                                                                   : Slices::Nothing;
}

SliceId Slicer::evaluate(StateId state, size_t length) {
  Slices::Branches branches;
  SliceId result = length == 0 && net.states[state].isFinal() ? Slices::EmptyWord : Slices::Nothing;
  for (const Arc& arc : net.states[state].arcs) {
    slices.spend(1);
    if (ways.through(arc) > length)
      continue;
    if (arc.symbol == EndToken) {
      result = slices.unite(result, at(arc.target, length));
    } else if (arc.symbol.isToken()) {
      if (SliceId rest = at(arc.target, length - 1); rest != Slices::Nothing)
        branches.emplace_back(letters[arc.symbol.token()], rest);
    } else {
      StateId callee = net.machines[arc.symbol.rule()].initial;
      for (size_t own = ways.from(callee); own + ways.from(arc.target) <= length; ++own) {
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
    if (plus(around[state], ways.from(state)) <= total) {
      words[state].push_back(Slices::Nothing);
      pending.insert(state);
    }
  }
  while (!pending.empty() && !slices.isExhausted()) {
    StateId state = pending.pop_back_val();
    SliceId found = evaluate(state, total - around[state]);
    if (std::exchange(words[state].back(), found) != found)
      for (ShortestSentences::User user : ways.usersOf(state))
        if (!words[user.state].empty())
          pending.insert(user.state);
  }
  return at(root, total++);
}

} // namespace anoa::course
