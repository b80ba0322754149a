// A derivation of a left-recursive rule as the rounds of a loop: round 1 is its innermost operand,
// and each further one takes the round before it as its left operand.
//
// Any round is found in logarithmic time, by one more pointer that skips back (Myers, "An
// applicative random-access stack"). They are worked out only once two such derivations are
// compared.
#ifndef ANOA_RUNTIME_ROUNDS_H
#define ANOA_RUNTIME_ROUNDS_H

#include "step.h"

namespace anoa::rt {

class LoopRounds {
public:
  LoopRounds(const LookaheadTables& tables, const Buffer<Step>& steps, std::size_t& work)
      : tables_(tables), steps_(steps), work_(work) {}

  void forget_removed_steps() {
    if (known_.size() > steps_.size())
      known_.truncate(steps_.size());
  }

  /// Call it before the others.
  void catch_up() {
    for (auto step = static_cast<std::uint32_t>(known_.size()); step < steps_.size(); ++step) {
      const Step& made = steps_[step];
      if (made.previous != none) {
        known_.push(known_[made.previous]);
        continue;
      }
      std::uint32_t before = tables_.takes_left_operand(made.move) ? made.child : none;
      std::uint32_t far = skip(before), farther = skip(far);
      bool is_even = count(before) - count(far) == count(far) - count(farther);
      known_.push({step, count(before) + 1, before, is_even ? farther : before});
    }
  }

  std::uint32_t count(std::uint32_t step) const { return step == none ? 0 : known_[step].count; }
  /// Of the last round.
  std::uint32_t first_step(std::uint32_t step) const { return known_[step].first; }

  /// The last step of a `round` of the derivation that ends with `step`.
  std::uint32_t find(std::uint32_t step, std::uint32_t round) {
    for (; count(step) > round; ++work_)
      step = count(skip(step)) >= round ? skip(step) : known_[step].before;
    return step;
  }

  /// The first round that two derivations with equally many do not share.
  std::uint32_t first_apart(std::uint32_t one, std::uint32_t other) {
    for (; known_[one].before != known_[other].before; ++work_) {
      bool skips = skip(one) != skip(other);
      one = skips ? skip(one) : known_[one].before;
      other = skips ? skip(other) : known_[other].before;
    }
    return count(one);
  }

private:
  struct Known {
    std::uint32_t first;
    std::uint32_t count;
    /// The ends of the round before, and of an earlier one.
    std::uint32_t before;
    std::uint32_t skip;
  };

  std::uint32_t skip(std::uint32_t step) const { return step == none ? none : known_[step].skip; }

  const LookaheadTables& tables_;
  const Buffer<Step>& steps_;
  std::size_t& work_;
  /// By step.
  Buffer<Known> known_;
};

} // namespace anoa::rt

#endif
