#include "SweepBlocks.h"

#include <algorithm>

namespace anoa {
namespace {

class BlockPlanner {
public:
  BlockPlanner(const RuleOperations& states, llvm::ArrayRef<ChildSwitch> switches,
               llvm::ArrayRef<std::vector<SweepInstruction>> work)
      : states(states), switches(switches), work(work), firstArc{0} {
    for (const std::vector<OperationArc>& arcs : states)
      firstArc.push_back(firstArc.back() + arcs.size());
    assert(firstArc.back() == work.size() && "each arc has its work");
  }

  std::vector<SweepBlock> run() {
    findBusyStates();
    if (!isBusy[0])
      return {};
    blocks.push_back({Kind::State});
    // Filling a block adds those that it jumps to.
    for (size_t next = 0; next < blocks.size();) {
      SweepBlock block = blocks[next];
      fill(block);
      blocks[next++] = std::move(block);
    }
    return std::move(blocks);
  }

private:
  using Kind = SweepBlock::Kind;

  /// Those from which some path has work left.
  void findBusyStates() {
    std::vector<std::vector<uint32_t>> sources(states.size());
    std::vector<uint32_t> busy;
    for (auto [state, arcs] : llvm::enumerate(states))
      for (auto [index, arc] : llvm::enumerate(arcs)) {
        if (!work[firstArc[state] + index].empty())
          busy.push_back(state);
        if (!arc.isExit())
          sources[arc.target].push_back(state);
      }
    isBusy.resize(states.size());
    while (!busy.empty()) {
      uint32_t state = busy.back();
      busy.pop_back();
      if (!isBusy[state])
        llvm::append_range(busy, sources[state]);
      isBusy[state] = true;
    }
  }

  bool goesOn(const OperationArc& arc) const { return !arc.isExit() && isBusy[arc.target]; }

  template <class Key>
  uint32_t blockFor(std::map<Key, uint32_t>& known, Key key, const SweepBlock& unfilled) {
    auto [entry, isNew] = known.try_emplace(std::move(key), blocks.size());
    if (isNew)
      blocks.push_back(unfilled);
    return entry->second;
  }

  /// Arcs that differ only in their token share a block.
  uint32_t blockForArc(uint32_t state, uint32_t index) {
    const OperationArc& arc = states[state][index];
    const std::vector<SweepInstruction>& instructions = work[firstArc[state] + index];
    if (instructions.empty() && !goesOn(arc))
      return SweepBlock::End;
    return blockFor(arcBlocks, {goesOn(arc) ? arc.target : SweepBlock::End, instructions},
                    {Kind::Arc, state, index});
  }

  void fill(SweepBlock& block) {
    if (block.kind == Kind::Lookahead)
      addSwitch(block, switches[block.index]);
    else if (block.kind == Kind::Arc || states[block.state].size() == 1)
      takeArc(block);
    else
      addSwitch(block, switches[block.state]);
  }

  void takeArc(SweepBlock& block) {
    const OperationArc& arc = states[block.state][block.index];
    block.work = firstArc[block.state] + block.index;
    block.advances = goesOn(arc);
    if (block.advances)
      block.otherwise = blockFor(stateBlocks, arc.target, {Kind::State, arc.target});
  }

  void addSwitch(SweepBlock& block, const ChildSwitch& choice) {
    assert(!choice.cases.empty() && "each state is on a path to the end of its rule");
    std::map<uint32_t, size_t> caseOfTarget;
    for (const ChildSwitch::Case& each : choice.cases) {
      assert((each.decides || each.symbol != Symbol(EndOfChildren)) && "no child follows the last");
      uint32_t target = each.decides ? blockForArc(block.state, each.next)
                                     : blockFor(lookaheadBlocks, each.next,
                                                {Kind::Lookahead, block.state, each.next});
      auto [entry, isNew] = caseOfTarget.try_emplace(target, block.cases.size());
      if (isNew)
        block.cases.push_back({{}, target});
      block.cases[entry->second].symbols.push_back(each.symbol);
      block.startsLookahead |= block.kind == Kind::State && !each.decides;
    }
    // A Lookahead block also moves on by a child, so it switches even with one target.
    block.switches = block.cases.size() > 1 || block.kind == Kind::Lookahead;
    // The tree fits the grammar, so the target with the most symbols needs no test.
    auto widest = std::ranges::max_element(
        block.cases, {}, [](const SweepBlock::Case& each) { return each.symbols.size(); });
    block.otherwise = widest->target;
    block.cases.erase(widest);
  }

  const RuleOperations& states;
  llvm::ArrayRef<ChildSwitch> switches;
  llvm::ArrayRef<std::vector<SweepInstruction>> work;
  std::vector<uint32_t> firstArc;
  std::vector<bool> isBusy;

  std::vector<SweepBlock> blocks;
  std::map<uint32_t, uint32_t> stateBlocks;
  std::map<uint32_t, uint32_t> lookaheadBlocks;
  /// By the state that follows, and the work.
  std::map<std::pair<uint32_t, std::vector<SweepInstruction>>, uint32_t> arcBlocks;
};

} // namespace

std::vector<SweepBlock> planSweepBlocks(const RuleOperations& states,
                                        llvm::ArrayRef<ChildSwitch> switches,
                                        llvm::ArrayRef<std::vector<SweepInstruction>> work) {
  return BlockPlanner(states, switches, work).run();
}

} // namespace anoa
