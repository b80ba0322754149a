// A DFA over bytes, arranged to be printed as labels and gotos: a direct-coded scanner.
//
// Each state becomes a block. Its arcs are grouped by target, so that a block has one test for each
// place to go, and the bytes on which it stays are kept apart, so that they can be passed in bulk.
//
//   [0-9]+(\.[0-9]+)?      0: [0-9] -> 1
//                          1: loop [0-9], [.] -> 2
//                          2: [0-9] -> 3
//                          3: loop [0-9]
//
// The code has only the usual cases to handle, since a table-driven matcher stands behind it. No
// block ever moves on a NUL, which is how both kinds of generated scanner end their buffers.
#pragma once

#include "anoa/Automata/Automaton.h"
#include "anoa/Automata/ByteSet.h"

#include <functional>

namespace anoa {

struct GotoGraph {
  struct Jump {
    /// An index of `blocks`.
    uint32_t target = 0;
    ByteSet bytes;
  };

  /// All its sets are disjoint. Together they are the bytes on which its state has an arc, unless
  /// it has `firstBytes` or a `fallback`.
  struct Block {
    uint32_t state = 0;
    ByteSet loop;
    /// To different targets, in the order of the state's arcs.
    std::vector<Jump> jumps;
    /// Bytes that are left to the table-driven matcher.
    ByteSet toTables;
    /// Bytes after which no wanted match is possible: those that complete another match, and the
    /// rest.
    ByteSet completesUnwanted;
    ByteSet continuesUnwanted;
    /// Set by shareLoops: the block whose code deals with every byte that has no jump here.
    std::optional<uint32_t> fallback;
  };

  /// Breadth first from the entries.
  std::vector<Block> blocks;
  /// The block for each start of the request.
  std::vector<uint32_t> entries;
  /// Some state got no block, for want of room.
  bool isCutShort = false;
};

struct GotoRequest {
  /// States of the DFA.
  std::vector<uint32_t> starts;
  /// What the caller knows of the first byte. With this, each start gets a block that nothing jumps
  /// back to.
  std::optional<ByteSet> firstBytes;
  /// Only states from which a wanted tag can be reached are jumped to.
  std::function<bool(uint32_t tag)> isWanted = [](uint32_t) { return true; };
  /// A conditional state that may accept such a tag is not jumped to.
  std::function<bool(uint32_t tag)> needsTables = [](uint32_t) { return true; };
  /// Other bytes may loop, but do not jump.
  ByteSet jumpBytes = ~ByteSet();
  size_t mostBlocks = SIZE_MAX;
};

GotoGraph buildGotoGraph(const Dfa& dfa, const GotoRequest& request);

/// The first letters of a keyword act like the inside of a name, except on a letter or two. This
/// leaves such a block only those exceptions, as jumps, and makes the name's block its `fallback`.
/// Every tag of `graph` was wanted, and it has all its jumps.
GotoGraph shareLoops(const Dfa& dfa, GotoGraph graph);

/// The jumps of a block with its loop among them, in the order of their targets' states.
std::vector<GotoGraph::Jump> jumpsByState(const GotoGraph& graph, uint32_t block);

} // namespace anoa
