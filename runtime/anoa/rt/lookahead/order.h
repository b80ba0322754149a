// Which of two readings is the better: the leftmost choice in which they differ decides.
//
// A derivation is a chain of steps through a rule, and each step on a rule has a chain of its own.
// Two chains are compared from the start: by the ranks of their moves, and where those are equal,
// by their children. A left-recursive rule is read as a loop, from the innermost operand outwards:
//
//   e : e '-' e | ID ;      ((a - b) - c)  is  a,  - b,  - c        the better: `b` stops
//                           (a - (b - c))  is  a,  - (b, - c)
#ifndef ANOA_RUNTIME_ORDER_H
#define ANOA_RUNTIME_ORDER_H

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

class ReadingOrder {
public:
  ReadingOrder(const LookaheadTables& tables, const Buffer<Step>& steps, std::size_t& work)
      : tables_(tables), steps_(steps), work_(work) {}

  /// Both derive the same text from the same rule, or bring it to the same dot.
  ANOA_NOINLINE bool is_better(std::uint32_t mine, std::uint32_t theirs) {
    tasks_.truncate(0);
    for (tasks_.push({mine, theirs, 0}); !tasks_.empty();) {
      Task task = tasks_.pop();
      if (task.mine == none)
        return task.theirs != 0;
      compare(task);
    }
    return false;
  }

private:
  /// Two chains to compare; or, with no `mine`, the verdict if all before it are equal.
  struct Task {
    std::uint32_t mine;
    std::uint32_t theirs;
    /// The least level that they would rather take than leave. None for one round of a loop.
    std::uint32_t operand;
  };

  void add_verdict(bool is_mine_better) { tasks_.push({none, is_mine_better, 0}); }

  std::uint32_t rank(std::uint32_t step) const { return tables_.rank(steps_[step].move); }
  std::uint32_t binding(std::uint32_t step) const { return tables_.binding(steps_[step].move); }
  bool takes_left_operand(std::uint32_t step) const { return binding(step) % 2 != 0; }

  std::uint32_t first_step(std::uint32_t step) {
    for (; steps_[step].previous != none; ++work_)
      step = steps_[step].previous;
    return step;
  }

  /// Follows `back` from both sides of `task` to where they meet, and gives that, or none. What it
  /// passes and `is_kept` goes to `mine_` and `theirs_`, the latest first.
  template <class Back, class IsKept> std::uint32_t part(Task task, Back back, IsKept is_kept) {
    mine_.truncate(0);
    theirs_.truncate(0);
    for (; task.mine != task.theirs; ++work_) {
      // Adding 1 makes `none` the least.
      bool is_mine = task.mine + 1 > task.theirs + 1;
      std::uint32_t& later = is_mine ? task.mine : task.theirs;
      if (is_kept(later))
        (is_mine ? mine_ : theirs_).push(later);
      later = back(later);
    }
    return task.mine;
  }

  static std::uint32_t nth(const Buffer<std::uint32_t>& parted, std::size_t index) {
    return parted[parted.size() - 1 - index];
  }
  std::size_t in_both() const {
    return mine_.size() < theirs_.size() ? mine_.size() : theirs_.size();
  }

  void compare(Task task) {
    part(
        task, [&](std::uint32_t step) { return steps_[step].previous; },
        [&](std::uint32_t step) { return rank(step) != 0; });
    if (task.operand != none && ((!mine_.empty() && takes_left_operand(mine_.back())) ||
                                 (!theirs_.empty() && takes_left_operand(theirs_.back()))))
      return compare_loops(task);
    std::size_t equal = 0;
    while (equal < in_both() && rank(nth(mine_, equal)) == rank(nth(theirs_, equal)))
      ++equal;
    if (equal < in_both())
      add_verdict(rank(nth(mine_, equal)) < rank(nth(theirs_, equal)));
    while (equal-- > 0) {
      std::uint32_t step = nth(mine_, equal), child = steps_[step].child;
      if (!steps_[step].ends_rule() && (child & Step::token_bit) == 0 && !takes_left_operand(step))
        tasks_.push({child, steps_[nth(theirs_, equal)].child, binding(step) / 2});
    }
  }

  void compare_loops(Task task) {
    auto left_operand = [&](std::uint32_t step) {
      step = first_step(step);
      return takes_left_operand(step) ? steps_[step].child : none;
    };
    part(task, left_operand, [](std::uint32_t) { return true; });
    std::size_t rounds = in_both();
    if (mine_.size() != theirs_.size()) {
      bool is_mine_longer = mine_.size() > rounds;
      std::uint32_t level = binding(first_step(nth(is_mine_longer ? mine_ : theirs_, rounds))) / 2;
      add_verdict(is_mine_longer == (level >= task.operand));
    }
    while (rounds-- > 0)
      tasks_.push({nth(mine_, rounds), nth(theirs_, rounds), none});
  }

  const LookaheadTables& tables_;
  const Buffer<Step>& steps_;
  std::size_t& work_;
  Buffer<Task> tasks_;
  Buffer<std::uint32_t> mine_;
  Buffer<std::uint32_t> theirs_;
};

} // namespace anoa::rt

#endif
