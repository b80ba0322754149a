// Hopcroft's partition refinement, on ranges of letters. A block splits others by the whole set of
// letters with which each state enters it, so the size of the alphabet costs nothing.
#include "Subsets.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLExtras.h"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace anoa {
namespace {

struct IncomingArc {
  uint32_t source = 0;
  LetterRange letters;
  friend auto operator<=>(IncomingArc, IncomingArc) = default;
};

class IncomingArcs {
public:
  explicit IncomingArcs(const Dfa& dfa) : begins(dfa.states.size() + 1) {
    for (const Dfa::State& state : dfa.states)
      for (const LetterArc& arc : state.arcs)
        ++begins[arc.target];
    std::partial_sum(begins.begin(), begins.end(), begins.begin());
    arcs.resize(begins.back());
    for (uint32_t source = 0; source < dfa.states.size(); ++source)
      for (const LetterArc& arc : dfa.states[source].arcs)
        arcs[--begins[arc.target]] = {source, arc.letters};
  }

  llvm::ArrayRef<IncomingArc> into(uint32_t state) const {
    return {arcs.data() + begins[state], arcs.data() + begins[state + 1]};
  }

private:
  std::vector<uint32_t> begins;
  std::vector<IncomingArc> arcs;
};

/// The states from which a final state can be reached.
std::vector<bool> findLiveStates(const Dfa& dfa, const IncomingArcs& incoming) {
  std::vector<bool> live(dfa.states.size());
  std::vector<uint32_t> pending;
  auto reach = [&](uint32_t state) {
    if (!live[state])
      pending.push_back(state);
    live[state] = true;
  };
  for (uint32_t state = 0; state < dfa.states.size(); ++state)
    if (dfa.states[state].tag != NotFinal)
      reach(state);
  while (!pending.empty()) {
    uint32_t state = pending.back();
    pending.pop_back();
    for (const IncomingArc& arc : incoming.into(state))
      reach(arc.source);
  }
  return live;
}

/// The live states, in blocks of those that no word tells apart.
class StatePartition {
public:
  StatePartition(const Dfa& dfa, const IncomingArcs& incoming, const std::vector<bool>& live)
      : incoming(incoming), position(dfa.states.size()), blockOfState(dfa.states.size()) {
    auto tagOf = [&](uint32_t state) { return dfa.states[state].tag; };
    for (uint32_t state = 0; state < dfa.states.size(); ++state)
      if (live[state])
        members.push_back(state);
    std::ranges::sort(members, {}, tagOf);
    for (uint32_t i = 0; i < members.size(); ++i) {
      if (i == 0 || tagOf(members[i]) != tagOf(members[i - 1])) {
        blocks.push_back({i, i});
        schedule(blocks.size() - 1);
      }
      ++blocks.back().end;
      position[members[i]] = i;
      blockOfState[members[i]] = blocks.size() - 1;
    }
    while (!splitters.empty()) {
      uint32_t splitter = splitters.back();
      splitters.pop_back();
      blocks[splitter].isScheduled = false;
      splitBy(splitter);
    }
  }

  size_t blockCount() const { return blocks.size(); }
  uint32_t blockOf(uint32_t state) const { return blockOfState[state]; }

private:
  /// A slice of `members`.
  struct Block {
    uint32_t begin = 0;
    uint32_t end = 0;
    bool isScheduled = false;
    uint32_t size() const { return end - begin; }
  };
  /// A state, and the letters that take it into the splitter.
  struct Entry {
    uint32_t block = 0;
    uint32_t state = 0;
    llvm::ArrayRef<LetterRange> letters;
  };

  void schedule(uint32_t block) {
    if (!std::exchange(blocks[block].isScheduled, true))
      splitters.push_back(block);
  }

  void collectEntries(uint32_t splitter) {
    arcs.clear();
    for (uint32_t i = blocks[splitter].begin; i < blocks[splitter].end; ++i)
      for (const IncomingArc& arc : incoming.into(members[i]))
        if (blocks[blockOf(arc.source)].size() > 1)
          arcs.push_back(arc);
    std::ranges::sort(arcs);

    entries.clear();
    ranges.clear();
    ranges.reserve(arcs.size()); // The entries point into it.
    for (size_t i = 0; i < arcs.size();) {
      uint32_t state = arcs[i].source;
      size_t first = ranges.size();
      for (; i < arcs.size() && arcs[i].source == state; ++i) {
        if (ranges.size() > first && ranges.back().high + 1 == arcs[i].letters.low)
          ranges.back().high = arcs[i].letters.high;
        else
          ranges.push_back(arcs[i].letters);
      }
      entries.push_back({blockOf(state), state, llvm::ArrayRef(ranges).drop_front(first)});
    }
    std::ranges::sort(entries, [](const Entry& a, const Entry& b) {
      return a.block != b.block ? a.block < b.block
                                : std::ranges::lexicographical_compare(a.letters, b.letters);
    });
  }

  void splitBy(uint32_t splitter) {
    collectEntries(splitter);
    for (llvm::ArrayRef<Entry> rest = entries; !rest.empty();) {
      uint32_t block = rest.front().block;
      uint32_t firstNew = blocks.size();
      while (!rest.empty() && rest.front().block == block) {
        llvm::ArrayRef<Entry> alike = rest.take_while([&](const Entry& entry) {
          return entry.block == block && entry.letters == rest.front().letters;
        });
        if (alike.size() < blocks[block].size())
          moveToNewBlock(block, alike);
        rest = rest.drop_front(alike.size());
      }
      scheduleParts(block, firstNew);
    }
  }

  void moveToNewBlock(uint32_t block, llvm::ArrayRef<Entry> moved) {
    uint32_t oldEnd = blocks[block].end;
    for (const Entry& entry : moved) {
      uint32_t last = members[--blocks[block].end];
      std::swap(members[position[entry.state]], members[position[last]]);
      std::swap(position[entry.state], position[last]);
      blockOfState[entry.state] = blocks.size();
    }
    blocks.push_back({blocks[block].end, oldEnd});
  }

  /// Once a block has split the others, one of its parts need not be used as a splitter.
  /// Leaving out the largest makes the time O(n log n).
  void scheduleParts(uint32_t block, uint32_t firstNew) {
    uint32_t leftOut = block;
    if (!blocks[block].isScheduled)
      for (uint32_t part = firstNew; part < blocks.size(); ++part)
        if (blocks[part].size() > blocks[leftOut].size())
          leftOut = part;
    for (uint32_t part = firstNew; part < blocks.size(); ++part)
      schedule(part == leftOut ? block : part);
  }

  const IncomingArcs& incoming;
  std::vector<uint32_t> members;
  std::vector<uint32_t> position;
  std::vector<uint32_t> blockOfState;
  std::vector<Block> blocks;
  std::vector<uint32_t> splitters;

  // Scratch space.
  std::vector<IncomingArc> arcs;
  std::vector<LetterRange> ranges;
  std::vector<Entry> entries;
};

} // namespace

MinimalDfa minimize(const Dfa& dfa) {
  assert(isWellFormed(dfa) && "the partition compares arcs in order");
  IncomingArcs incoming(dfa);
  std::vector<bool> live = findLiveStates(dfa, incoming);
  StatePartition partition(dfa, incoming, live);

  // Visits the input breadth first, which meets the blocks in their own breadth-first order. Dead
  // starts share one more block.
  MinimalDfa result;
  result.image.resize(dfa.states.size());
  std::vector<std::optional<uint32_t>> numberOfBlock(partition.blockCount() + 1);
  std::vector<uint32_t> queue;
  std::vector<uint32_t> representatives;
  auto reach = [&](uint32_t state) {
    if (!result.image[state]) {
      auto& number = live[state] ? numberOfBlock[partition.blockOf(state)] : numberOfBlock.back();
      if (!number) {
        number = representatives.size();
        representatives.push_back(state);
      }
      result.image[state] = number;
      queue.push_back(state);
    }
    return *result.image[state];
  };
  for (uint32_t start : dfa.starts)
    result.dfa.starts.push_back(reach(start));
  for (size_t next = 0; next < queue.size();)
    for (const LetterArc& arc : dfa.states[queue[next++]].arcs)
      if (live[arc.target])
        reach(arc.target);

  for (uint32_t representative : representatives) {
    Dfa::State& state = result.dfa.states.emplace_back();
    state.tag = dfa.states[representative].tag;
    for (const LetterArc& arc : dfa.states[representative].arcs)
      if (live[arc.target])
        appendArc(state.arcs, {arc.letters, *result.image[arc.target]});
  }
  assert(isWellFormed(result.dfa) && "joining arcs keeps their order");
  return result;
}

} // namespace anoa
