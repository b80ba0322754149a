// The parts of a graph of readings: its nodes, and derivations, which share their beginnings and
// their children.
#ifndef ANOA_RUNTIME_STEP_H
#define ANOA_RUNTIME_STEP_H

#include "../support/buffer.h"
#include "lookahead_tables.h"

namespace anoa::rt {

/// The last move of a derivation. It refers only to earlier steps, and is never changed, except
/// that it is dropped when a better one takes its place.
struct Step {
  /// A child is the step that ends a rule, or this bit and the set from which a token was read.
  static constexpr std::uint32_t token_bit = 1U << 31;
  /// In place of the action at the end of a rule. See tail_jumps.h.
  static constexpr std::uint32_t jump = none;

  /// Where it leads, the node at which its rule began, and the node that holds it. A step that ends
  /// a rule has the machine, and no node. One that is dropped has no origin.
  std::uint32_t dot;
  std::uint32_t origin;
  std::uint32_t node;
  std::uint32_t previous;
  /// At the end of a rule, the action that reduces it.
  std::uint32_t child;
  /// The node in which the move is made.
  std::uint32_t from;
  std::uint32_t move;
  /// In the list of its node; for an empty rule, in that of its origin.
  std::uint32_t next;

  bool ends_rule() const { return node == none; }
  bool is_jump() const { return child == jump; }
  bool is_dropped() const { return origin == none; }
};

/// A machine, and the node at which it began.
struct RuleCall {
  std::uint32_t origin;
  std::uint32_t machine;
};

/// An LR state at one position.
struct GraphNode {
  /// How many stacks of a parser lead here.
  enum class Stacks : std::uint32_t { unknown, one, several };

  std::uint32_t state;
  std::uint32_t height;
  /// The entry of the parser's stack that it stands for, or none.
  std::uint32_t entry;
  Stacks stacks;
  /// On the token of its set, and the state that this may shift to, or 0.
  std::uint32_t action = 0;
  std::uint32_t shift = 0;
  /// Its latest step, and the latest empty rule that was completed at it.
  std::uint32_t first = none;
  std::uint32_t ends = none;
  /// A machine whose end here is known to lead far down, and where to.
  std::uint32_t jumps_after = none;
  RuleCall jumps_to{};
};

} // namespace anoa::rt

#endif
