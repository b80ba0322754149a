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

#include "rounds.h"
#include "tail_jumps.h"
#include "verdicts.h"

namespace anoa::rt {

class ReadingOrder {
public:
  /// `jumps` is null if the steps have none. A comparison leaves those that it unfolds behind it.
  ReadingOrder(const LookaheadTables& tables, const Buffer<Step>& steps, std::size_t& work,
               TailJumps* jumps = nullptr)
      : tables_(tables), steps_(steps), work_(work), jumps_(jumps), rounds_(tables, steps, work) {}

  /// Call one of these when steps are taken away.
  void forget_newest_step() { rounds_.forget_removed_steps(); }
  void forget_removed_steps() {
    rounds_.forget_removed_steps();
    verdicts_.clear();
  }

  /// Both derive the same text from the same rule, or bring it to the same dot.
  ANOA_NOINLINE bool is_better(std::uint32_t mine, std::uint32_t theirs) {
    tasks_.truncate(0);
    compare({Task::chains, mine, theirs, 0});
    while (!tasks_.empty()) {
      Task task = tasks_.pop();
      if (task.kind == Task::verdict)
        return conclude(task.detail != 0);
      if (task.kind == Task::chains) {
        if (const bool* known = verdicts_.find({task.mine, task.theirs, task.detail}))
          return conclude(*known);
        tasks_.push({Task::begun, task.mine, task.theirs, task.detail});
      }
      if (task.kind == Task::rounds)
        compare_round(task);
      else if (task.kind != Task::begun)
        compare(task);
    }
    return false;
  }

private:
  /// Each counts only if all above it on the stack find no difference.
  struct Task {
    enum Kind : std::uint32_t {
      /// Two derivations of a rule, which would rather take than leave the level `detail`.
      chains,
      /// The same, while their parts are compared.
      begun,
      /// Two loops with equally many rounds, from round `detail` on.
      rounds,
      one_round,
      /// `detail` says whether mine is the better.
      verdict
    };

    Kind kind;
    std::uint32_t mine;
    std::uint32_t theirs;
    std::uint32_t detail;
  };

  /// Most comparisons are over sooner than a verdict is stored.
  static constexpr std::size_t fewest_tasks_to_store = 4;

  bool conclude(bool is_mine_better) {
    if (tasks_.size() >= fewest_tasks_to_store)
      for (const Task& task : tasks_)
        if (task.kind == Task::begun)
          verdicts_.add({task.mine, task.theirs, task.detail}, is_mine_better, steps_.size());
    return is_mine_better;
  }

  void add_verdict(bool is_mine_better) {
    tasks_.push({Task::verdict, none, none, is_mine_better});
  }

  std::uint32_t rank(std::uint32_t step) const { return tables_.rank(steps_[step].move); }
  std::uint32_t level(std::uint32_t step) const { return tables_.level(steps_[step].move); }
  bool takes_left_operand(std::uint32_t step) const {
    return tables_.takes_left_operand(steps_[step].move);
  }

  /// Fills `mine_` and `theirs_` with the steps after those that both share, the latest first.
  void part(Task task) {
    mine_.truncate(0);
    theirs_.truncate(0);
    for (; task.mine != task.theirs; ++work_) {
      // Adding 1 makes `none` the least.
      bool is_mine = task.mine + 1 > task.theirs + 1;
      std::uint32_t& later = is_mine ? task.mine : task.theirs;
      if (rank(later) != 0)
        (is_mine ? mine_ : theirs_).push(later);
      later = steps_[later].previous;
    }
  }

  static std::uint32_t nth(const Buffer<std::uint32_t>& parted, std::size_t index) {
    return parted[parted.size() - 1 - index];
  }
  std::size_t in_both() const {
    return mine_.size() < theirs_.size() ? mine_.size() : theirs_.size();
  }

  void compare(Task task) {
    if (jumps_)
      task = {task.kind, jumps_->unfold(task.mine), jumps_->unfold(task.theirs), task.detail};
    part(task);
    if (task.kind == Task::chains && ((!mine_.empty() && takes_left_operand(mine_.back())) ||
                                      (!theirs_.empty() && takes_left_operand(theirs_.back()))))
      return compare_loops(task);
    std::size_t equal = 0;
    while (equal < in_both() && rank(nth(mine_, equal)) == rank(nth(theirs_, equal)))
      ++equal;
    if (equal < in_both())
      add_verdict(rank(nth(mine_, equal)) < rank(nth(theirs_, equal)));
    while (equal-- > 0) {
      std::uint32_t step = nth(mine_, equal), child = steps_[step].child;
      std::uint32_t other = steps_[nth(theirs_, equal)].child;
      if (!steps_[step].ends_rule() && (child & Step::token_bit) == 0 &&
          !takes_left_operand(step) && child != other)
        tasks_.push({Task::chains, child, other, level(step)});
    }
  }

  void compare_loops(Task task) {
    rounds_.catch_up();
    std::uint32_t mine = rounds_.count(task.mine), theirs = rounds_.count(task.theirs);
    std::uint32_t both = mine < theirs ? mine : theirs;
    if (mine != theirs) {
      std::uint32_t further = rounds_.find(mine > theirs ? task.mine : task.theirs, both + 1);
      add_verdict((mine > theirs) == (level(rounds_.first_step(further)) >= task.detail));
    }
    mine = rounds_.find(task.mine, both);
    theirs = rounds_.find(task.theirs, both);
    if (mine != theirs)
      compare_round({Task::rounds, mine, theirs, rounds_.first_apart(mine, theirs)});
  }

  void compare_round(Task task) {
    std::uint32_t round = task.detail;
    if (round < rounds_.count(task.mine))
      tasks_.push({Task::rounds, task.mine, task.theirs, round + 1});
    tasks_.push(
        {Task::one_round, rounds_.find(task.mine, round), rounds_.find(task.theirs, round), 0});
  }

  const LookaheadTables& tables_;
  const Buffer<Step>& steps_;
  std::size_t& work_;
  TailJumps* jumps_;
  LoopRounds rounds_;
  Verdicts verdicts_;
  Buffer<Task> tasks_;
  Buffer<std::uint32_t> mine_;
  Buffer<std::uint32_t> theirs_;
};

} // namespace anoa::rt

#endif
