// What the two forms of shift-reduce parser share: the layout of the stacks, and the reductions.
#pragma once

#include "ActionKeys.h"
#include "anoa/Plan/ShiftReduce.h"

namespace anoa {

class ReductionPlanner {
public:
  /// Equal for two reductions that do the same.
  struct Key {
    uint32_t events = 0;
    bool isAfterOneToken = false;
    Reduction::FrameUse frame = Reduction::FrameUse::None;
    /// These two only where they make a difference.
    RuleId rule;
    bool isExit = false;
    std::optional<unsigned> length;
    bool beginsNode = false;

    friend auto operator<=>(const Key&, const Key&) = default;
  };

  explicit ReductionPlanner(const ShiftReduceInput& input);

  const StackLayout& layout() const { return stack; }
  Reduction plan(ActionId id) const;
  /// Whether it does more than pop its handle and make a node.
  bool hasWork(const Reduction& reduction) const;
  Key keyOf(const Reduction& reduction);

private:
  Reduction::FrameUse frameUseOf(ActionId id) const;
  bool givesValues(const Action& action) const;

  const ShiftReduceInput& input;
  const AttributedNet& machines;
  ActionKeys actionKeys;
  StackLayout stack;
};

} // namespace anoa
