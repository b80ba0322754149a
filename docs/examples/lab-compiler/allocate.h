// Liveness, the interference graph, and register allocation by colouring it.
#pragma once

#include "scope.h"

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

struct Allocation {
  /// Its operands are registers.
  Program program;
  /// The temporaries that live in memory.
  Temporaries spilled;
};

/// `registers` is at least 3.
Allocation allocate(Program program, int registers, Supply& fresh);

} // namespace compiler
