#include "anoa/Automata/GotoGraph.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"

#include <algorithm>
#include <cassert>

namespace anoa {
namespace {

llvm::BitVector statesThatLeadToWanted(const Dfa& dfa, const GotoRequest& request) {
  std::vector<std::vector<uint32_t>> sources(dfa.states.size());
  llvm::BitVector found(dfa.states.size());
  std::vector<uint32_t> work;
  for (uint32_t state = 0; state < dfa.states.size(); ++state) {
    for (const LetterArc& arc : dfa.states[state].arcs)
      sources[arc.target].push_back(state);
    if (llvm::any_of(dfa.states[state].tags(), request.isWanted)) {
      found.set(state);
      work.push_back(state);
    }
  }
  for (size_t next = 0; next < work.size(); ++next)
    for (uint32_t source : sources[work[next]])
      if (!found[source]) {
        found.set(source);
        work.push_back(source);
      }
  return found;
}

class GotoBuilder {
public:
  GotoBuilder(const Dfa& dfa, const GotoRequest& request)
      : dfa(dfa), request(request), useful(statesThatLeadToWanted(dfa, request)) {}

  GotoGraph build() && {
    for (uint32_t start : request.starts)
      graph.entries.push_back(request.firstBytes ? addBlock(start) : blockOf(start));
    size_t entryBlocks = graph.blocks.size();
    for (size_t index = 0; index < graph.blocks.size(); ++index) {
      bool isFirstByte = request.firstBytes && index < entryBlocks;
      GotoGraph::Block block = groupArcs(graph.blocks[index].state, isFirstByte);
      graph.blocks[index] = std::move(block);
    }
    graph.isCutShort |= graph.blocks.size() > request.mostBlocks;
    return std::move(graph);
  }

private:
  uint32_t addBlock(uint32_t state) {
    graph.blocks.emplace_back().state = state;
    return graph.blocks.size() - 1;
  }

  uint32_t blockOf(uint32_t state) {
    auto [entry, isNew] = blocks.try_emplace(state);
    if (isNew)
      entry->second = addBlock(state);
    return entry->second;
  }

  GotoGraph::Block groupArcs(uint32_t state, bool isFirstByte) {
    GotoGraph::Block block;
    block.state = state;
    ByteSet possible = isFirstByte ? *request.firstBytes : ~ByteSet();
    llvm::MapVector<uint32_t, ByteSet> targets;
    for (const LetterArc& arc : dfa.states[state].arcs)
      targets[arc.target] |= bytesOf(arc.letters) & possible;

    for (auto [target, bytes] : targets) {
      const Dfa::State& next = dfa.states[target];
      if (!dfa.states[state].cuts.empty() ||
          (next.isConditional() && llvm::any_of(next.tags(), request.needsTables))) {
        block.toTables |= bytes;
        continue;
      }
      if (bytes[0]) {
        block.toTables.set(0);
        bytes.reset(0);
      }
      if (!useful[target]) {
        bool isFinal = next.tag != NotFinal && !next.isConditional();
        (isFinal ? block.completesUnwanted : block.continuesUnwanted) |= bytes;
      } else if (target == state && !isFirstByte) {
        block.loop = bytes;
      } else {
        addJump(block, target, bytes);
      }
    }
    return block;
  }

  void addJump(GotoGraph::Block& block, uint32_t state, const ByteSet& bytes) {
    ByteSet taken = bytes & request.jumpBytes;
    if (taken.any() && !blocks.contains(state) && graph.blocks.size() >= request.mostBlocks) {
      graph.isCutShort = true;
      taken.reset();
    }
    block.toTables |= bytes & ~taken;
    if (taken.any())
      block.jumps.push_back({blockOf(state), taken});
  }

  const Dfa& dfa;
  const GotoRequest& request;
  llvm::BitVector useful;
  GotoGraph graph;
  /// By state.
  llvm::DenseMap<uint32_t, uint32_t> blocks;
};

std::optional<uint32_t> targetOfMostBytes(llvm::ArrayRef<GotoGraph::Jump> jumps) {
  const auto* widest = std::ranges::max_element(
      jumps, {}, [](const GotoGraph::Jump& jump) { return jump.bytes.count(); });
  return widest == jumps.end() ? std::nullopt : std::optional(widest->target);
}

ByteSet bytesOfJumps(llvm::ArrayRef<GotoGraph::Jump> jumps) {
  ByteSet all;
  for (const GotoGraph::Jump& jump : jumps)
    all |= jump.bytes;
  return all;
}

} // namespace

GotoGraph buildGotoGraph(const Dfa& dfa, const GotoRequest& request) {
  return GotoBuilder(dfa, request).build();
}

std::vector<GotoGraph::Jump> jumpsByState(const GotoGraph& graph, uint32_t block) {
  std::vector<GotoGraph::Jump> jumps = graph.blocks[block].jumps;
  if (graph.blocks[block].loop.any())
    jumps.push_back({block, graph.blocks[block].loop});
  std::ranges::sort(jumps, {},
                    [&](const GotoGraph::Jump& jump) { return graph.blocks[jump.target].state; });
  return jumps;
}

GotoGraph shareLoops(const Dfa& dfa, GotoGraph graph) {
  assert(!graph.isCutShort && "a missing jump would be taken for the fallback's");
  auto tagOf = [&](uint32_t block) { return dfa.states[graph.blocks[block].state].tag; };
  std::vector<std::vector<GotoGraph::Jump>> jumps;
  jumps.reserve(graph.blocks.size());
  for (uint32_t index = 0; index < graph.blocks.size(); ++index)
    jumps.push_back(jumpsByState(graph, index));

  for (uint32_t index = 0; index < graph.blocks.size(); ++index) {
    std::optional<uint32_t> loop = targetOfMostBytes(jumps[index]);
    if (!loop || *loop == index || tagOf(*loop) != tagOf(index) ||
        targetOfMostBytes(jumps[*loop]) != loop)
      continue;
    // The loop must not go on where this block stops.
    if ((bytesOfJumps(jumps[*loop]) & ~bytesOfJumps(jumps[index])).any())
      continue;
    GotoGraph::Block& block = graph.blocks[index];
    block.fallback = loop;
    block.loop.reset();
    block.jumps.clear();
    for (GotoGraph::Jump jump : jumps[index]) {
      for (const GotoGraph::Jump& usual : jumps[*loop])
        if (usual.target == jump.target)
          jump.bytes &= ~usual.bytes;
      if (jump.bytes.any())
        block.jumps.push_back(jump);
    }
  }
  return graph;
}

} // namespace anoa
