// A cache of comparisons between derivations. In a very ambiguous input each comparison would
// otherwise go down through as many children as there are tokens.
#ifndef ANOA_RUNTIME_VERDICTS_H
#define ANOA_RUNTIME_VERDICTS_H

#include "../support/buffer.h"

namespace anoa::rt {

class Verdicts {
public:
  struct Question {
    std::uint32_t mine;
    std::uint32_t theirs;
    std::uint32_t operand;
  };

  /// Forgets all, in constant time.
  void clear() {
    if (++generation_ == 0)
      slots_.truncate(0);
  }

  /// Null if it is not known whether `mine` is the better.
  const bool* find(Question asked) const {
    if (slots_.empty())
      return nullptr;
    const Slot& slot = slot_of(asked);
    bool is_known = slot.generation == generation_ && slot.asked.mine == asked.mine &&
                    slot.asked.theirs == asked.theirs && slot.asked.operand == asked.operand;
    return is_known ? &slot.is_mine_better : nullptr;
  }

  /// It has room for about as many as there are `steps`.
  void add(Question asked, bool is_mine_better, std::size_t steps) {
    std::size_t size = slots_.empty() ? least_size : slots_.size();
    while (size < steps && size < most_size)
      size *= 2;
    if (size != slots_.size()) {
      slots_.zero(size);
      generation_ = 1;
    }
    slot_of(asked) = {asked, generation_, is_mine_better};
  }

private:
  struct Slot {
    Question asked;
    std::uint32_t generation;
    bool is_mine_better;
  };
  static constexpr std::size_t least_size = 256;
  static constexpr std::size_t most_size = std::size_t{1} << 22;

  Slot& slot_of(Question asked) const {
    std::uint32_t hash = (asked.mine + asked.theirs * 0x7F4A7C15U) * 0x9E3779B1U;
    return slots_[(hash ^ hash >> 15) & (slots_.size() - 1)];
  }

  Buffer<Slot> slots_;
  std::uint32_t generation_ = 0;
};

} // namespace anoa::rt

#endif
