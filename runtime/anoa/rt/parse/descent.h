// What the functions of a recursive-descent parser share.
#ifndef ANOA_RUNTIME_DESCENT_H
#define ANOA_RUNTIME_DESCENT_H

#include "../scan/cursor.h"
#include "stack_budget.h"

namespace anoa::rt {

/// What a rule's function returns; for plain values, in two registers.
template <class Values> struct Parsed {
  /// The position after the rule, or null if it failed.
  Ptr next = nullptr;
  Local<Values> values;
};

template <class Values, class From> ANOA_INLINE Parsed<Values> parsed(Ptr next, From&& values) {
  Parsed<Values> result;
  result.next = next;
  result.values.emplace(static_cast<From&&>(values));
  return result;
}

// A function's `depth` is the sum of one of these for each call that is open, so that a single
// comparison watches both the nesting and the length of a right-recursive list. The low byte counts
// the tail calls. They also weigh more, so that a list moves to the heap (tail_calls.h) while there
// is still room for its items to be parsed at full speed.
constexpr std::size_t nested_call = 256;
constexpr std::size_t tail_call = 4 * nested_call + 1;

constexpr std::size_t open_tail_calls(std::size_t depth) { return depth % nested_call; }
constexpr std::size_t open_calls(std::size_t depth) {
  return (depth - open_tail_calls(depth) * (tail_call - nested_call)) / nested_call;
}

/// Keeps recursion within Limits::depth, and within the machine's stack.
///
/// The first levels are not checked: as many as fit even if every frame is as large as it could be.
/// Beyond those, each call looks at the real address of the stack.
class DepthGuard {
public:
  DepthGuard(const Limits& limits, StackNeeds needs) : limits_(limits), needs_(needs) {}

  /// A function asks `allows` unless its `depth` is less than this.
  std::size_t unchecked = 0;
  /// The open calls that are no nesting, beside the tail calls that `depth` shows.
  std::size_t uncounted = 0;

  /// Whether there is room for the first call.
  ANOA_NOINLINE bool start(std::size_t offset) {
    start_ = latest_ = ANOA_STACK_ADDRESS();
    if (needs_.reserve < StackBudget::trusted)
      trust(StackBudget::trusted - needs_.reserve);
    else
      find_floor();
    return StackBudget::has_room(start_, needs_, limits_) || refuse(0, offset);
  }

  /// Whether the unchecked levels have taken more than they should. That happens if code with large
  /// locals is inlined. GCC avoids that by itself, and so does Clang unless it optimizes.
  ANOA_INLINE bool is_past_estimate() const {
#if !defined(__GNUC__) || (defined(__clang__) && defined(__OPTIMIZE__))
    return ANOA_STACK_ADDRESS() < trusted_floor_;
#else
    return false;
#endif
  }

  ANOA_COLD bool allows(std::size_t depth, std::size_t offset) {
    std::uintptr_t here = ANOA_STACK_ADDRESS();
    if (!has_floor_)
      find_floor();
    std::size_t calls = open_calls(depth);
    ANOA_ASSERT(calls >= open_tail_calls(depth) + uncounted);
    std::size_t nesting = calls - open_tail_calls(depth) - uncounted;
    // An inlined equation can have locals of any size, so believe what is seen over the estimate.
    if (calls == latest_calls_ + 1 && here < latest_ && latest_ - here > largest_step_)
      largest_step_ = latest_ - here;
    latest_ = here;
    latest_calls_ = calls;
    return (nesting < limits_.depth && here > floor_ + largest_step_) || refuse(nesting, offset);
  }

  /// After `allows`, which may have found more room: whether to go on with TailCalls.
  bool is_long_list(std::size_t depth) const {
    return depth >= unchecked && open_tail_calls(depth) != 0;
  }

  /// Reports the refusal, if that is why the parse failed.
  ANOA_COLD bool explains(Report& to) const {
    if (!refused_)
      return false;
    bool is_stack_full = refused_nesting_ < limits_.depth;
    Span span{refused_at_, refused_at_};
    if (is_stack_full && refused_nesting_ == 0)
      report_no_room(to, span);
    else
      report_depth_limit(to, span, refused_nesting_,
                         is_stack_full ? "open rules on this thread's stack" : "open rules");
    return true;
  }

private:
  /// So few that the tail calls among them can be counted in a byte.
  static constexpr std::size_t most_unchecked = 1000;
  static_assert(most_unchecked * nested_call / tail_call + 2 < nested_call);

  /// Leaves as many levels unchecked as are sure to fit in `bytes`.
  void trust(std::size_t bytes) {
    trusted_floor_ = start_ > bytes ? start_ - bytes : 0;
    std::size_t levels = bytes / needs_.frame;
    levels = levels < most_unchecked ? levels : most_unchecked;
    unchecked = (levels < limits_.depth ? levels : limits_.depth) * nested_call;
  }

  ANOA_COLD void find_floor() {
    has_floor_ = true;
    floor_ = StackBudget::floor(start_, needs_.reserve, limits_);
    std::size_t room = start_ > floor_ ? start_ - floor_ : 0;
    // Most of a large stack is left as a margin for frames that exceed the estimate.
    std::size_t least = room < StackBudget::trusted ? room : StackBudget::trusted;
    trust(room / 4 > least ? room / 4 : least);
  }

  ANOA_COLD bool refuse(std::size_t nesting, std::size_t offset) {
    refused_ = true;
    refused_nesting_ = nesting;
    refused_at_ = offset;
    return false;
  }

  const Limits& limits_;
  StackNeeds needs_;
  std::uintptr_t start_ = 0;
  std::uintptr_t floor_ = 0;
  std::uintptr_t trusted_floor_ = 0;
  /// The address and the open calls at the latest check, and the most that one call has taken.
  std::uintptr_t latest_ = 0;
  std::size_t latest_calls_ = 0;
  std::size_t largest_step_ = 0;
  bool has_floor_ = false;
  bool refused_ = false;
  std::size_t refused_nesting_ = 0;
  std::size_t refused_at_ = 0;
};

} // namespace anoa::rt

#endif
