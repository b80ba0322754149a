// Jumps over a chain of rules that can do nothing but end one another (Leo, "A general context-free
// parsing algorithm running in linear time on every LR(k) grammar").
//
//   list : ID list | ID ;      a reading in which the list ends here goes down the whole stack,
//                              and may then fail on the next token, once for each item
//
// A jump stands for the end of a rule far down the chain. The steps between are made only if its
// reading is compared with another, or wins.
#ifndef ANOA_RUNTIME_TAIL_JUMPS_H
#define ANOA_RUNTIME_TAIL_JUMPS_H

#include "step.h"

namespace anoa::rt {

class TailJumps {
public:
  TailJumps(const LookaheadTables& tables, Buffer<GraphNode>& nodes, Buffer<Step>& steps,
            std::size_t& work)
      : tables_(tables), nodes_(nodes), steps_(steps), work_(work) {}

  /// Gives false if the step `end` begins no chain. Its origin is in an earlier set.
  ANOA_NOINLINE bool find(std::uint32_t end, Step& jump) {
    RuleCall first{steps_[end].origin, steps_[end].dot}, last = first;
    passed_.truncate(0);
    for (RuleCall call = first;;) {
      passed_.push(call);
      if (nodes_[call.origin].jumps_after == call.machine)
        call = nodes_[call.origin].jumps_to;
      Tail tail = tail_of(call);
      if (tail.move == 0) {
        passed_.pop();
        break;
      }
      last = call;
      call = tail.caller;
    }
    for (RuleCall call : passed_) {
      nodes_[call.origin].jumps_after = call.machine;
      nodes_[call.origin].jumps_to = last;
    }
    // Either step may be dropped, and then loses its origin.
    jump = {last.machine, last.origin, none, end, Step::jump, first.origin, 0, last.origin};
    return last.origin != first.origin;
  }

  /// Adds the steps that `step` stands for, if it is a jump, and gives the last.
  std::uint32_t unfold(std::uint32_t step) {
    Step jump = steps_[step];
    if (!jump.is_jump())
      return step;
    step = jump.previous;
    for (RuleCall call{jump.from, steps_[step].dot};
         call.origin != jump.next || call.machine != jump.dot;) {
      Tail tail = tail_of(call);
      ANOA_ASSERT(tail.move != 0);
      std::uint32_t dot = tables_.target(tail.move), exit = tables_.exit_move[dot];
      auto before = static_cast<std::uint32_t>(steps_.size());
      // They are in no set, and node 0 has no choice.
      steps_.push({dot, none, 0, tail.previous, step, call.origin, tail.move, none});
      steps_.push({tail.caller.machine, none, none, before, tables_.target(exit), 0, exit, none});
      step = before + 1;
      call = tail.caller;
    }
    return step;
  }

private:
  /// The one way on after a rule: a `move` of the step `previous`, which ends the `caller`.
  struct Tail {
    std::uint32_t move = 0;
    std::uint32_t previous = none;
    RuleCall caller{};
  };

  /// It has no move if there are other ways on, whatever the token.
  Tail tail_of(RuleCall call) const {
    const GraphNode& node = nodes_[call.origin];
    std::uint32_t state = tables_.go_to(node.state, call.machine);
    std::uint32_t action = tables_.default_action[state];
    if (tables_.needs_lookahead(state) || !tables_.is_reduce(action))
      return {};
    Tail tail;
    std::uint32_t ways = 0, machine = tables_.reduction(action).machine;
    auto add = [&](std::uint32_t dot, std::uint32_t previous, std::uint32_t origin) {
      if (std::uint32_t list = tables_.list_of(dot, tables_.names.token_count + call.machine)) {
        ways += tables_.moves[list];
        tail = {list + 1, previous, {origin, machine}};
      }
    };
    for (std::uint32_t step = node.first; step != none; step = steps_[step].next, ++work_)
      if (!steps_[step].is_dropped())
        add(steps_[step].dot, step, steps_[step].origin);
    tables_.for_each_opener(node.state, state,
                            [&](std::uint32_t dot) { add(dot, none, call.origin); });
    bool ends = ways == 1 && !tables_.takes_left_operand(tail.move) && !tables_.is_marker(machine);
    return ends ? tail : Tail{};
  }

  const LookaheadTables& tables_;
  Buffer<GraphNode>& nodes_;
  Buffer<Step>& steps_;
  std::size_t& work_;
  Buffer<RuleCall> passed_;
};

} // namespace anoa::rt

#endif
