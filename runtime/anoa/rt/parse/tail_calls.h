// Where a recursive-descent parser goes on when a right-recursive list grows long.
//
//   list : ID ';' rest=list { $$.n = $rest.n + 1; } | %empty ;
//
// The first items are parsed by plain recursion. Then `list` continues in a second function, whose
// variables are in an Activation on the heap. For a tail call it pushes another, notes where it was
// and returns, and `run` calls it back when the callee has ended; between activations of one rule
// it just jumps. Its other calls are plain ones. An Activation never moves, so inherited attributes
// and equations can point into it.
#ifndef ANOA_RUNTIME_TAIL_CALLS_H
#define ANOA_RUNTIME_TAIL_CALLS_H

#include "descent.h"

namespace anoa::rt {

template <class Parser> class TailCalls {
public:
  struct Activation {
    Activation() = default;
    Activation(const Activation&) = delete;
    Activation& operator=(const Activation&) = delete;
    virtual ~Activation() = default;
    /// Parses up to the next tail call or the end of the rule. Gives the position, or null.
    virtual Ptr resume(Parser& parser, TailCalls& calls, Ptr at) = 0;

    Activation* caller = nullptr;
    /// The tail call that it waits for, or 0 if it has not started.
    unsigned waits_for = 0;
    bool is_called_by_own_rule = false;
  };

  /// Takes over from a function that was called with the depth `reached`.
  TailCalls(DepthGuard& guard, std::size_t reached)
      : depth((open_calls(reached) + 1) * nested_call), guard_(guard), uncounted_(guard.uncounted) {
    guard.uncounted += open_tail_calls(reached) + 1;
  }
  TailCalls(const TailCalls&) = delete;
  TailCalls& operator=(const TailCalls&) = delete;
  ~TailCalls() {
    while (top_)
      std::exchange(top_, top_->caller)->~Activation();
    for (const Block& block : blocks_)
      std::free(block.begin);
    guard_.uncounted = uncounted_;
  }

  /// Of every Activation: tail calls are no nesting.
  const std::size_t depth;

  template <class Callee> Callee& push() {
    constexpr std::size_t bytes = sizeof(Callee) + alignof(Callee);
    bool begins_block = bytes > static_cast<std::size_t>(limit_ - next_);
    if (begins_block)
      enter_block(bytes);
    next_ += (0 - reinterpret_cast<std::uintptr_t>(next_)) % alignof(Callee);
    auto* callee = ::new (static_cast<void*>(next_)) Callee;
    if (begins_block)
      blocks_[in_use_ - 1].first = callee;
    next_ += sizeof(Callee);
    callee->caller = std::exchange(top_, callee);
    return *callee;
  }
  template <class Callee> Callee& top() const { return static_cast<Callee&>(*top_); }
  /// Drops the Activation on top, which has ended and has a caller.
  template <class Callee> void pop(Callee& callee) {
    ANOA_ASSERT(top_ == &callee && callee.caller);
    next_ = reinterpret_cast<char*>(&callee);
    if (top_ == blocks_[in_use_ - 1].first) {
      next_ = blocks_[--in_use_].earlier_next;
      limit_ = blocks_[in_use_ - 1].limit;
    }
    top_ = callee.caller;
    callee.~Callee();
  }

  /// What `resume` returns to go on in `next`, which is null after the first Activation has ended.
  Ptr switch_to(Activation* next, Ptr at) {
    active_ = next;
    return at;
  }

  /// Runs the only Activation to its end. Gives the position there, or null.
  Ptr run(Parser& parser, Ptr at) {
    for (active_ = top_; active_ && at;)
      at = active_->resume(parser, *this, at);
    return at;
  }

private:
  struct Block {
    char* begin;
    char* limit;
    Activation* first;
    /// Where the free part of the block before it begins.
    char* earlier_next;
  };

  ANOA_NOINLINE void enter_block(std::size_t bytes) {
    if (in_use_ == blocks_.size())
      blocks_.push({});
    Block& block = blocks_[in_use_];
    if (bytes > static_cast<std::size_t>(block.limit - block.begin)) {
      // Blocks double from 4 KB to 1 MB.
      bytes += std::size_t{4096} << (in_use_ < 8 ? in_use_ : 8);
      auto* fresh = static_cast<char*>(std::malloc(bytes));
      if (!fresh)
        out_of_memory();
      std::free(block.begin);
      block.begin = fresh;
      block.limit = fresh + bytes;
    }
    ++in_use_;
    block.earlier_next = std::exchange(next_, block.begin);
    limit_ = block.limit;
  }

  DepthGuard& guard_;
  std::size_t uncounted_;
  Activation* top_ = nullptr;
  Activation* active_ = nullptr;
  char* next_ = nullptr;
  char* limit_ = nullptr;
  Buffer<Block> blocks_;
  std::size_t in_use_ = 0;
};

} // namespace anoa::rt

#endif
