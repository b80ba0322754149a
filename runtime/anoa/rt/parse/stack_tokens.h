// Whether a generated shift-reduce parser can take a token next. It makes the reductions that the
// token calls for, on states alone and beside the real stack, and sees whether a shift follows.
//
// In a long list that would take the length of the list for each item. So every so many entries, a
// long run leaves its answer on the stack, where it holds until that entry gets another state.
#ifndef ANOA_RUNTIME_STACK_TOKENS_H
#define ANOA_RUNTIME_STACK_TOKENS_H

#include "../support/buffer.h"
#include "tables.h"

namespace anoa::rt {

/// The state in an entry of the stack, with the answers that were left there.
struct NotedState {
  NotedState& operator=(std::uint32_t state) {
    number = state;
    notes = none;
    return *this;
  }
  operator std::uint32_t() const { return number; }

  std::uint32_t number;
  std::uint32_t notes;
};

template <const Tables& tables, class Entry> class StackTokens final : public NextTokens {
public:
  /// `top` has its state, and so does every entry that a reduction can uncover.
  ANOA_INLINE StackTokens& at(Entry* top) {
    top_ = top;
    return *this;
  }

  bool has(std::uint32_t token) override {
    std::uint32_t action = tables.action(top_->state, token);
    return tables.is_reduce(action) ? reduce(action, token) : action != 0;
  }

private:
  static constexpr std::size_t spacing = 16;

  /// The answer for `token` once a run has come down to an entry. The `key` is twice the state that
  /// it pushes there, or the odd place at which it follows a handle back.
  struct Answer {
    std::uint32_t token;
    std::uint32_t key;
    bool fits;
    std::uint32_t next;
  };
  struct Passed {
    Entry* entry;
    std::uint32_t key;
  };

  /// The stack of a run is the real one up to `base_`, and then `pushed_`.
  std::uint32_t state() const { return pushed_.empty() ? base_->state.number : pushed_.back(); }
  void pop(std::size_t count) {
    std::size_t own = count < pushed_.size() ? count : pushed_.size();
    pushed_.truncate(pushed_.size() - own);
    base_ -= count - own;
  }

  ANOA_NOINLINE bool reduce(std::uint32_t action, std::uint32_t token) {
    base_ = latest_ = top_;
    pushed_.truncate(0);
    passed_.truncate(0);
    // Reductions alone can push more entries than there are states only by going in a circle.
    while (tables.is_reduce(action) && pushed_.size() <= tables.state_count) {
      Reduction reduction = tables.reduction(action);
      std::uint32_t from = state(), place = reduction.item;
      while (place % 2 != 0) {
        if (const Answer* known = recall(token, place))
          return conclude(token, known->fits);
        std::uint32_t above = state();
        pop(1);
        place = step_back(tables, above, state(), place, token);
      }
      pop(place / 2);
      bool is_marker = tables.is_marker(reduction.machine);
      std::uint32_t to = tables.go_to(is_marker ? from : state(), reduction.machine);
      if (const Answer* known = is_marker ? nullptr : recall(token, 2 * to))
        return conclude(token, known->fits);
      pushed_.push(to);
      action = tables.action(to, token);
    }
    return conclude(token, action != 0 && !tables.is_reduce(action));
  }

  /// Runs from different tops soon pass the same entries, and look at the first in each stretch.
  const Answer* recall(std::uint32_t token, std::uint32_t key) {
    if (!pushed_.empty() || static_cast<std::size_t>(top_ - base_) < spacing)
      return nullptr;
    auto stretch = [](const Entry* entry) {
      return reinterpret_cast<std::uintptr_t>(entry) / (spacing * sizeof(Entry));
    };
    bool is_first = stretch(base_) != stretch(latest_);
    latest_ = base_;
    if (!is_first)
      return nullptr;
    for (std::uint32_t i = base_->state.notes; i != none; i = answers_[i].next)
      if (answers_[i].token == token && answers_[i].key == key)
        return &answers_[i];
    passed_.push({base_, key});
    return nullptr;
  }

  bool conclude(std::uint32_t token, bool fits) {
    for (const Passed& passed : passed_) {
      answers_.push({token, passed.key, fits, passed.entry->state.notes});
      passed.entry->state.notes = static_cast<std::uint32_t>(answers_.size() - 1);
    }
    return fits;
  }

  Entry* top_ = nullptr;
  Buffer<Answer> answers_;

  // Of the run under way.
  Entry* base_ = nullptr;
  Entry* latest_ = nullptr;
  Buffer<std::uint32_t> pushed_;
  Buffer<Passed> passed_;
};

} // namespace anoa::rt

#endif
