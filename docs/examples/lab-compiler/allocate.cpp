#include "allocate.h"

#include <algorithm>

namespace compiler {
namespace {

using Colours = std::map<Temporary, int>;

/// Takes nodes out until none is left. One with fewer than `registers` neighbours is sure to get a
/// colour. If there is none, it takes the one that is cheapest to spill for what that frees, and
/// hopes. Temporaries from `first_reload` on were made by spilling, which would not help them.
std::vector<Removal> simplify(Interference graph, const Program& program, int registers,
                              Temporary first_reload) {
  std::map<Temporary, double> mentions;
  for (const Instruction& instruction : program)
    for (Temporary operand : {instruction.target, instruction.left, instruction.right})
      ++mentions[operand];
  auto cost = [&](const Interference::value_type& node) {
    return std::pair(node.first >= first_reload,
                     mentions[node.first] / static_cast<double>(node.second.size()));
  };

  std::vector<Removal> removals;
  while (!graph.empty()) {
    auto node = std::find_if(graph.begin(), graph.end(), [&](const auto& each) {
      return static_cast<int>(each.second.size()) < registers;
    });
    std::optional<double> spill_cost;
    if (node == graph.end()) {
      node = std::min_element(graph.begin(), graph.end(),
                              [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
      spill_cost = cost(*node).second;
    }
    for (Temporary neighbour : node->second)
      graph[neighbour].erase(node->first);
    removals.push_back({node->first, node->second, spill_cost});
    graph.erase(node);
  }
  return removals;
}

/// Puts the nodes back, last first. Each gets the lowest colour that its neighbours leave free.
void select(Round& round, int registers) {
  for (auto removal = round.removals.rbegin(); removal != round.removals.rend(); ++removal) {
    std::set<int> taken;
    for (Temporary neighbour : removal->neighbours)
      if (round.colours.count(neighbour) != 0)
        taken.insert(round.colours[neighbour]);
    int colour = 0;
    while (taken.count(colour) != 0)
      ++colour;
    if (colour < registers)
      round.colours[removal->node] = colour;
    else
      round.spilled.insert(removal->node);
  }
}

/// Each use of a victim reloads it into a new temporary, and each definition stores it at once.
Program spill(const Program& program, const Temporaries& victims, Supply& fresh) {
  Program result;
  for (Instruction instruction : program) {
    for (Temporary* operand : {&instruction.left, &instruction.right}) {
      if (victims.count(*operand) == 0)
        continue;
      Temporary slot = *operand;
      *operand = fresh.temporary();
      result.push_back({Instruction::reload, *operand, no_temporary, no_temporary, slot});
    }
    Temporary slot = instruction.target;
    if (victims.count(slot) != 0)
      instruction.target = fresh.temporary();
    result.push_back(instruction);
    if (instruction.target != slot)
      result.push_back({Instruction::spill, no_temporary, instruction.target, no_temporary, slot});
  }
  return result;
}

Program rename(const Program& program, const Colours& colours) {
  Program result;
  for (Instruction instruction : program) {
    for (Temporary* operand : {&instruction.target, &instruction.left, &instruction.right})
      if (*operand != no_temporary)
        *operand = colours.at(*operand);
    if (instruction.kind != Instruction::copy || instruction.target != instruction.left)
      result.push_back(instruction);
  }
  return result;
}

} // namespace

std::map<long long, std::size_t> find_labels(const Program& program) {
  std::map<long long, std::size_t> labels;
  for (std::size_t i = 0; i < program.size(); ++i)
    if (program[i].kind == Instruction::label)
      labels[program[i].number] = i;
  return labels;
}

std::vector<Temporaries> live_after(const Program& program) {
  std::map<long long, std::size_t> labels = find_labels(program);
  std::vector<Temporaries> before(program.size() + 1);
  std::vector<Temporaries> after(program.size());
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t i = program.size(); i-- > 0;) {
      const Instruction& instruction = program[i];
      if (instruction.kind != Instruction::jump)
        after[i] = before[i + 1];
      if (instruction.kind == Instruction::jump || instruction.kind == Instruction::jump_if ||
          instruction.kind == Instruction::jump_unless) {
        const Temporaries& there = before[labels.at(instruction.number)];
        after[i].insert(there.begin(), there.end());
      }
      Temporaries live = after[i];
      live.erase(instruction.target);
      live.insert({instruction.left, instruction.right});
      live.erase(no_temporary);
      changed |= live != before[i];
      before[i] = live;
    }
  }
  return after;
}

Interference interference(const Program& program) {
  std::vector<Temporaries> live = live_after(program);
  Interference graph;
  for (std::size_t i = 0; i < program.size(); ++i) {
    const Instruction& instruction = program[i];
    if (instruction.target == no_temporary)
      continue;
    graph[instruction.target];
    for (Temporary other : live[i]) {
      // After a copy the two hold one value, so they may share a register.
      bool is_source = instruction.kind == Instruction::copy && other == instruction.left;
      if (other != instruction.target && !is_source) {
        graph[instruction.target].insert(other);
        graph[other].insert(instruction.target);
      }
    }
  }
  return graph;
}

Allocation allocate(Program program, int registers, Supply& fresh) {
  Temporary first_reload = fresh.temporaries;
  for (Allocation result;;) {
    Round& round = result.rounds.emplace_back();
    round.graph = interference(program);
    round.removals = simplify(round.graph, program, registers, first_reload);
    select(round, registers);
    if (round.spilled.empty()) {
      result.program = rename(program, round.colours);
      return result;
    }
    program = spill(program, round.spilled, fresh);
    result.spilled.insert(round.spilled.begin(), round.spilled.end());
  }
}

} // namespace compiler
