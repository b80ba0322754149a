// Liveness, the interference graph, and register allocation by colouring it.
#pragma once

#include "scope.h"

#include <optional>
#include <set>
#include <vector>

namespace compiler {

using Program = std::vector<Instruction>;
using Temporaries = std::set<Temporary>;
using Interference = std::map<Temporary, Temporaries>;

std::map<long long, std::size_t> find_labels(const Program& program);

/// For each instruction, the temporaries whose value may still be read after it.
std::vector<Temporaries> live_after(const Program& program);

/// Two temporaries interfere if one is written while the other is live.
Interference interference(const Program& program);

/// A node as it is taken out of the graph.
struct Removal {
  Temporary node;
  /// Those that are still in the graph.
  Temporaries neighbours;
  /// Set if every node had too many neighbours: its uses and definitions for each neighbour.
  std::optional<double> spill_cost;
};

/// One attempt to colour the graph.
struct Round {
  Interference graph;
  /// In the order of removal. The colours are given in the opposite order.
  std::vector<Removal> removals;
  std::map<Temporary, int> colours;
  /// The nodes that found no colour. If there are any, another round follows.
  Temporaries spilled;
};

struct Allocation {
  /// Its operands are registers.
  Program program;
  /// The temporaries that live in memory.
  Temporaries spilled;
  std::vector<Round> rounds;
};

/// `registers` is at least 3.
Allocation allocate(Program program, int registers, Supply& fresh);

} // namespace compiler
