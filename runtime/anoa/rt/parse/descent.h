// What the functions of a recursive-descent parser share.
#ifndef ANOA_RUNTIME_DESCENT_H
#define ANOA_RUNTIME_DESCENT_H

#include "../evaluate/evaluation.h"
#include "../scan/cursor.h"

namespace anoa::rt {

/// What a rule's function returns; for plain values, in two registers.
template <class Values> struct Parsed {
  /// The position after the rule, or null if it failed.
  Ptr next = nullptr;
  Slot<Values> values;
};

template <class Values> ANOA_INLINE Parsed<Values> parsed(Ptr next, Values&& values) {
  Parsed<Values> result;
  result.next = next;
  result.values.emplace(static_cast<Values&&>(values));
  return result;
}

/// Keeps recursion within Limits::depth, and within the machine's stack where values are large.
class DepthGuard {
public:
  explicit DepthGuard(const Limits& limits) : most_(limits.depth) {}

  /// A rule that is open inside `depth` others asks `allows` unless this is greater.
  std::size_t unchecked = 0;

  ANOA_COLD bool allows(std::size_t depth, std::size_t offset) {
#if defined(__GNUC__)
    auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
#else
    auto here = reinterpret_cast<std::uintptr_t>(&depth);
#endif
    stack_start_ = depth == 0 ? here : stack_start_;
    std::size_t used = stack_start_ > here ? stack_start_ - here : here - stack_start_;
    // A user who raises Limits::depth has to provide a larger stack, so the bound grows with it.
    bool is_out_of_stack = used > usual_stack && used / bytes_per_level > most_;
    if (depth >= most_ || is_out_of_stack) {
      refused_ = true;
      refused_at_ = offset;
      most_ = depth;
      return false;
    }
    unchecked = most_ - depth > stride ? depth + stride : most_;
    return true;
  }

  /// Reports the refusal, if that is why the parse failed.
  ANOA_COLD bool explains(Report& to) const {
    if (refused_) {
      std::string message = "the input is nested too deeply: the limit is ";
      append_number(message, most_);
      report(to, Severity::error, {refused_at_, refused_at_}, message.append(" open rules"));
    }
    return refused_;
  }

private:
  /// Levels between two checks.
  static constexpr std::size_t stride = 64;
  /// Three quarters of the 8 MB that a main thread commonly has.
  static constexpr std::size_t usual_stack = std::size_t{6} << 20;
  /// About `usual_stack` for the default depth of 10,000.
  static constexpr std::size_t bytes_per_level = 600;

  std::size_t most_;
  std::uintptr_t stack_start_ = 0;
  bool refused_ = false;
  std::size_t refused_at_ = 0;
};

} // namespace anoa::rt

#endif
