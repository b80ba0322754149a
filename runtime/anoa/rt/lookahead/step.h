// Derivations, which share their beginnings and their children.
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
  bool is_dropped() const { return origin == none; }
};

} // namespace anoa::rt

#endif
