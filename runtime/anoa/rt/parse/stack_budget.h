// How much of the machine's stack a generated parser needs, and how much it may take.
#ifndef ANOA_RUNTIME_STACK_BUDGET_H
#define ANOA_RUNTIME_STACK_BUDGET_H

#include "../evaluate/evaluation.h"
#include "../support/local.h"
#include "../support/machine_stack.h"
#include "too_deep.h"

#if defined(__SANITIZE_ADDRESS__)
#define ANOA_PADS_LOCALS
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define ANOA_PADS_LOCALS
#endif
#endif

namespace anoa::rt {

/// Generous estimates, in bytes. Only the compiler knows the real size of a frame.
struct StackNeeds {
  /// For the frame of one function, with the equations that are inlined into it.
  std::size_t frame;
  /// For all that may run between two checks: frames, the scanner, an equation, an exception.
  std::size_t reserve;
};

/// For functions with at most so many named and unnamed values, each of one of `Types`.
template <class... Types>
constexpr StackNeeds stack_needs(std::size_t locals, std::size_t temporaries) {
  constexpr std::size_t for_spills = 512, for_calls = std::size_t{16} << 10;
  std::size_t largest = 2 * sizeof(void*), value = largest;
  ((largest = sizeof(Slot<Types>) > largest ? sizeof(Slot<Types>) : largest), ...);
  ((value = sizeof(Local<Types>) > value ? sizeof(Local<Types>) : value), ...);
  value += 2 * sizeof(void*);
#if defined(ANOA_PADS_LOCALS)
  value = 2 * value + 64;
#elif defined(__OPTIMIZE__)
  // Those that are never alive together share their place.
  temporaries = temporaries < 8 ? temporaries : 8;
#endif
  std::size_t own = for_spills + (locals + temporaries) * value;
  // An equation has its operands and its result as temporaries, and those are never on the heap.
  std::size_t equation = 2 * largest;
  return {own + equation, 2 * own + for_calls + (equation > for_calls ? equation : for_calls)};
}

/// The part of the machine's stack that lies below the start of a parse.
class StackBudget {
public:
  /// What any caller is trusted to have left. Only a parse that may need more asks the platform.
  static constexpr std::size_t trusted = std::size_t{64} << 10;

  /// The lowest address for a frame of a parse that began at `start`, leaving `reserve` below it.
  ANOA_COLD static std::uintptr_t floor(std::uintptr_t start, std::size_t reserve,
                                        const Limits& limits) {
    if (StackBounds bounds = stack_around(start); bounds.contains(start))
      return bounds.low + reserve;
    // Whoever raises Limits::depth provides the stack.
    std::size_t levels = limits.depth > Limits{}.depth ? limits.depth : 0;
    if (levels > start / bytes_per_level || unknown_stack > start)
      return 0;
    return start - (levels != 0 ? levels * bytes_per_level : unknown_stack) + reserve;
  }

  /// Whether a parse can begin at `start`.
  static bool has_room(std::uintptr_t start, StackNeeds needs, const Limits& limits) {
    return needs.reserve < trusted || start > floor(start, needs.reserve, limits);
  }

private:
  /// Three quarters of the 128 KB that a fiber commonly has.
  static constexpr std::size_t unknown_stack = std::size_t{96} << 10;
  /// What the manual asks users to provide. It is no estimate: larger frames just get fewer levels.
  static constexpr std::size_t bytes_per_level = 600;
};

} // namespace anoa::rt

#endif
