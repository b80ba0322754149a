// An order for tasks that wait for each other, as close to the order of the input as can be.
//
// An effect runs at its place, and what it needs is computed first, wherever that stands. Any other
// task does the same, unless it would drag a task that uses the program's state out of its place;
// then it waits until that one's turn has come.
#ifndef ANOA_RUNTIME_TASK_ORDER_H
#define ANOA_RUNTIME_TASK_ORDER_H

#include "../scan/lexeme.h"
#include "../support/buffer.h"
#include "task_code.h"

namespace anoa::rt {

/// The dependences must have no cycle.
class TaskOrder {
public:
  using List = Buffer<std::uint32_t>;

  /// Tasks with equal positions keep the order in which they were added.
  std::uint32_t add(std::uint32_t position, Timing timing) {
    tasks_.push({position, none, timing, 0});
    is_timed_ |= timing != Timing::free;
    return static_cast<std::uint32_t>(tasks_.size() - 1);
  }
  /// A task that only joins others, and has no turn of its own.
  std::uint32_t add_join() { return add(none, Timing::free); }
  void set_position(std::uint32_t task, std::uint32_t position) { tasks_[task].turn = position; }
  void set_chains(std::uint32_t task, std::uint32_t chains) { tasks_[task].chains = chains; }
  void link(std::uint32_t needed, std::uint32_t waiter) {
    needs_.push({needed, tasks_[waiter].needs});
    tasks_[waiter].needs = static_cast<std::uint32_t>(needs_.size() - 1);
  }

  /// The tasks that have a position, which is below `positions`, and all that they need.
  List sort(std::size_t positions) {
    List turns;
    for (std::size_t task = 0; task < tasks_.size(); ++task)
      if (tasks_[task].turn != none)
        turns.push(static_cast<std::uint32_t>(task));
    sort_by_turn(turns, positions);
    if (is_timed_) {
      link_chains(turns);
      postpone(turns);
      sort_by_turn(turns, turns.size());
    }
    return needs_first(turns);
  }

private:
  struct Task {
    std::uint32_t turn;
    /// The first of a list.
    std::uint32_t needs;
    Timing timing;
    /// A bit for each chain that it is in.
    std::uint32_t chains;
  };
  struct Need {
    std::uint32_t task;
    std::uint32_t next;
  };

  /// By counting, so it is stable and linear.
  void sort_by_turn(List& list, std::size_t bound) const {
    List starts;
    starts.zero(bound + 1);
    for (std::uint32_t task : list)
      ++starts[tasks_[task].turn + 1];
    for (std::size_t i = 1; i < bound; ++i)
      starts[i] += starts[i - 1];
    List sorted;
    sorted.resize(list.size());
    for (std::uint32_t task : list)
      sorted[starts[tasks_[task].turn]++] = task;
    list = static_cast<List&&>(sorted);
  }

  void link_chains(const List& turns) {
    std::uint32_t latest[32];
    for (std::uint32_t& task : latest)
      task = none;
    for (std::uint32_t task : turns)
      for (std::uint32_t chain = 0, bits = tasks_[task].chains; bits != 0; ++chain, bits >>= 1U) {
        if ((bits & 1U) == 0)
          continue;
        if (latest[chain] != none)
          link(latest[chain], task);
        latest[chain] = task;
      }
  }

  List needs_first(const List& roots) const {
    enum Mark : unsigned char { unseen, open, placed };
    Buffer<Mark> marks;
    marks.zero(tasks_.size());
    List order;
    List pending;
    for (std::uint32_t root : roots)
      for (pending.push(root); !pending.empty();) {
        std::uint32_t task = pending.back();
        if (marks[task] == unseen) {
          marks[task] = open;
          for (std::uint32_t need = tasks_[task].needs; need != none; need = needs_[need].next)
            if (marks[needs_[need].task] == unseen)
              pending.push(needs_[need].task);
          continue;
        }
        if (marks[pending.pop()] == open)
          order.push(task);
        marks[task] = placed;
      }
    return order;
  }

  void postpone(const List& turns) {
    // The last turn, among all that a task needs, of one that uses the state; and of one that does
    // that or may stop. A task that uses the state only waits for the former.
    struct Horizon {
      std::uint32_t state;
      std::uint32_t stop;
    };
    auto later = [](std::uint32_t a, std::uint32_t b) { return a < b ? b : a; };
    for (std::size_t turn = 0; turn < turns.size(); ++turn)
      tasks_[turns[turn]].turn = static_cast<std::uint32_t>(turn);
    Buffer<Horizon> horizons;
    horizons.resize(tasks_.size());
    for (std::uint32_t id : needs_first(turns)) {
      Task& task = tasks_[id];
      Horizon horizon{task.timing >= Timing::uses_state ? task.turn : 0,
                      task.timing >= Timing::may_stop ? task.turn : 0};
      for (std::uint32_t need = task.needs; need != none; need = needs_[need].next) {
        const Horizon& needed = horizons[needs_[need].task];
        horizon = {later(horizon.state, needed.state), later(horizon.stop, needed.stop)};
      }
      horizons[id] = horizon;
      if (task.timing != Timing::effect)
        task.turn =
            later(task.turn, task.timing == Timing::uses_state ? horizon.state : horizon.stop);
    }
  }

  Buffer<Task> tasks_;
  Buffer<Need> needs_;
  bool is_timed_ = false;
};

} // namespace anoa::rt

#endif
