#include "anoa/Plan/FrameSize.h"

namespace anoa {
namespace {

/// All reductions are blocks of one function.
void countReduction(FrameSize& size, const AttributedNet& machines, const Reduction& reduction) {
  std::set<RegisterId> registers;
  for (const Event& event : machines.actions[reduction.actions.front()].events)
    registers.insert(event.registers.begin(), event.registers.end());
  size.locals = std::max(size.locals, registers.size());
  size.temporaries += registers.size() + 1;
}

} // namespace

FrameSize measureFrames(const AttributedNet& machines, const DescentCode& code) {
  FrameSize most;
  for (const DescentFunction& function : code.functions) {
    // The places of the window, which has a variable for each type that a place can hold.
    std::set<std::pair<unsigned, std::optional<RuleId>>> window;
    size_t temporaries = 0;
    auto count = [&](const DescentBranch& branch) {
      temporaries += branch.kind == DescentBranch::Kind::Reject ? 0 : 2;
      const PlanArc& arc = branch.arc;
      if (arc.isKept)
        window.emplace(*machines.states[arc.target].depth,
                       arc.symbol.isRule() ? std::optional(arc.symbol.rule()) : std::nullopt);
    };
    for (const auto& [id, state] : function.states)
      llvm::for_each(state.branches, count);
    if (function.loop)
      for (const OperatorLoop::Operators& operators : function.loop->operators)
        count(operators.branch);
    // Each branch may work out a set of soft tokens.
    size_t words = code.follow ? code.follow->words() : 0;
    most.locals = std::max(most.locals, machines.rules[function.rule].registers.size() +
                                            window.size() + 2 * words);
    most.temporaries = std::max(most.temporaries, temporaries * (1 + 2 * words));
  }
  return most;
}

FrameSize measureFrames(const AttributedNet& machines, const StateCode& code) {
  FrameSize size;
  for (const StateCode::State& state : code.states)
    size.temporaries += state.dispatch.groups.empty() ? 0 : 1;
  for (const StateCode::Block& block : code.blocks)
    if (block.reduction)
      countReduction(size, machines, *block.reduction);
  return size;
}

FrameSize measureFrames(const AttributedNet& machines, const TableCode& code) {
  FrameSize size;
  for (const Reduction& reduction : code.reductions)
    countReduction(size, machines, reduction);
  return size;
}

} // namespace anoa
