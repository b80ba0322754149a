// The instructions that turn one node of a tree into tasks and the dependences between them. The
// generator proves that they make no cycle, and TaskGraph (tasks.h) carries them out.
//
// They work on points: names for tasks, which hold while one node is expanded. For
// `{ $$.v = $x.v + 1; }` they are
//
//   start; link port($x.v) -> task; become current($$.v); ...; link current($$.v) -> port($$.v)
#ifndef ANOA_RUNTIME_TASK_CODE_H
#define ANOA_RUNTIME_TASK_CODE_H

#include <cstdint>

namespace anoa::rt {

enum class Role : std::uint32_t {
  /// The value that a variable hands from one rule to another is complete.
  port,
  /// The rule that a value was handed to or from has finished reading it.
  released,
  /// The latest write of a variable.
  current,
  /// The reads since then.
  readers,
  /// Not a task, but where a variable is stored.
  cell,
  /// A copy made for one access of a statement, since an update may come before the statement.
  snapshot,
  /// The latest run of a statement that the rest of its block waits for.
  guard,
  /// The task started last.
  task
};

constexpr std::uint32_t role_count = 8;
constexpr std::uint32_t point(Role role, std::uint32_t index) {
  return index * role_count + static_cast<std::uint32_t>(role);
}
constexpr Role role_of(std::uint32_t at) { return static_cast<Role>(at % role_count); }
constexpr std::uint32_t index_of(std::uint32_t at) { return at / role_count; }
/// Such a point can be waited for before anything is linked to it.
constexpr bool is_promise(std::uint32_t at) { return role_of(at) <= Role::released; }
constexpr std::uint32_t task_point = point(Role::task, 0);

enum class Op : std::uint32_t {
  /// A new task, which runs action `a` and has the Timing `b`.
  start,
  /// The task started last waits for the one before it in the input, in each chain of the set `a`.
  chain,
  /// Point `b` waits for point `a`.
  link,
  /// Point `a` now names the task started last.
  become,
  /// Point `a` now names nothing.
  forget,
  /// The task's next operand is variable `a`, of attribute `b` or else a match.
  operand,
  /// Variable `a` is the match of the node itself; of the child at hand.
  locate_self,
  locate_child,
  /// The child at hand is to be expanded too.
  enter,
  /// The child's next attribute is `b`, and is variable `a` if the rule uses it.
  pass,
  /// Variable `a` is the node's attribute number `b`.
  bind,
  stop
};

struct Instruction {
  Op op;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
};

/// How firmly a task is tied to its place in the input.
enum class Timing : std::uint32_t { free, may_stop, uses_state, effect };

} // namespace anoa::rt

#endif
