// Finds the step of the newest set that has a given node, dot and origin.
#ifndef ANOA_RUNTIME_STEP_INDEX_H
#define ANOA_RUNTIME_STEP_INDEX_H

#include "step.h"

namespace anoa::rt {

class StepIndex {
public:
  explicit StepIndex(const Buffer<Step>& steps) : steps_(steps) {}

  /// Forgets all, in constant time. The steps from `first` on will be added.
  void restart(std::size_t first) {
    first_ = first;
    if (++generation_ == 0 || slots_.empty())
      resize(least_size);
  }

  /// The place for a step like the newest one. It holds `none` if there is no other.
  std::uint32_t& place_of_newest() {
    if (2 * (steps_.size() - first_) > slots_.size())
      resize(4 * slots_.size());
    return place_of(steps_.back());
  }

private:
  struct Slot {
    std::uint32_t generation;
    std::uint32_t step;
  };
  static constexpr std::size_t least_size = 256;

  std::uint32_t& place_of(const Step& step) {
    std::uint32_t hash = (step.dot + step.origin * 0x9E37U + step.node * 0x7F4A7C15U) * 0x9E3779B1U;
    for (std::size_t at = hash ^ hash >> 15;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.generation != generation_)
        return (slot = {generation_, none}).step;
      const Step& known = steps_[slot.step];
      if (known.dot == step.dot && known.origin == step.origin && known.node == step.node)
        return slot.step;
    }
  }

  ANOA_COLD void resize(std::size_t size) {
    slots_.zero(size);
    generation_ = 1;
    for (std::size_t step = first_; step + 1 < steps_.size(); ++step)
      if (!steps_[step].is_dropped())
        place_of(steps_[step]) = static_cast<std::uint32_t>(step);
  }

  const Buffer<Step>& steps_;
  Buffer<Slot> slots_;
  std::uint32_t generation_ = 0;
  std::size_t first_ = 0;
};

} // namespace anoa::rt

#endif
