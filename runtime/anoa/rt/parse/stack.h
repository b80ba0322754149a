// The stacks of a shift-reduce parser that evaluates as it goes, and its driver for tables.
#ifndef ANOA_RUNTIME_STACK_H
#define ANOA_RUNTIME_STACK_H

#include "../scan/cursor.h"
#include "stack_budget.h"

#include <memory>

namespace anoa::rt {

/// Room for a value of any one of `Types`. The parser knows which it holds.
template <class... Types> class Storage {
public:
  template <class T> T& get() { return *std::launder(reinterpret_cast<T*>(bytes_)); }

protected:
  static constexpr std::size_t largest() {
    std::size_t most = 1;
    ((most = sizeof(Types) > most ? sizeof(Types) : most), ...);
    return most;
  }
  alignas(char) alignas(Types...) unsigned char bytes_[largest()];
};

template <class... Types> struct PlainCell : Storage<Types...> {
  template <class T, class From> void put(From&& value) {
    ::new (static_cast<void*>(this->bytes_)) T(value);
  }
};

/// A popped value stays until it is overwritten, so popping is only a subtraction, and an
/// exception leaks nothing.
template <class... Types> class OwningCell : public Storage<Types...> {
public:
  OwningCell() {} // NOLINT(modernize-use-equals-default): the bytes need no zeroing.
  OwningCell(const OwningCell&) = delete;
  // NOLINTNEXTLINE(performance-noexcept-move-constructor): the user's types may throw.
  OwningCell& operator=(OwningCell&& other) {
    clear();
    if (other.manage_)
      other.manage_(other, this);
    else
      std::memcpy(this->bytes_, other.bytes_, sizeof this->bytes_);
    return *this;
  }
  ~OwningCell() { clear(); }

  template <class T, class From> void put(From&& value) {
    clear();
    ::new (static_cast<void*>(this->bytes_)) T(static_cast<From&&>(value));
    if constexpr (!is_plain<T>)
      manage_ = &manage<T>;
  }

private:
  /// Moves the value to `target`, or without one destroys it.
  template <class T> static void manage(OwningCell& cell, OwningCell* target) {
    if (target)
      target->template put<T>(std::move(cell.template get<T>()));
    else
      cell.template get<T>().~T();
  }
  void clear() {
    if (manage_)
      std::exchange(manage_, nullptr)(*this, nullptr);
  }

  void (*manage_)(OwningCell&, OwningCell*) = nullptr;
};

template <class... Types>
using Cell =
    std::conditional_t<(is_plain<Types> && ...), PlainCell<Types...>, OwningCell<Types...>>;

template <class Entry> class Stack {
public:
  /// The parser may push `slack` entries between two looks at `limit`.
  Stack(const Limits& limits, StackNeeds needs, std::size_t slack)
      : most_(limits.stack), slack_(slack),
        fits_(StackBudget::has_room(ANOA_STACK_ADDRESS(), needs, limits)) {
    allocate(64, 0);
  }

  /// Whether the machine's stack has room for the parser's function, which does not recurse.
  bool start() const { return fits_; }

  Entry* bottom() const { return entries_.get(); }

  /// For a `top` that has reached `limit`: the same entry in a larger stack, or null.
  ANOA_COLD Entry* grow(Entry* top, std::size_t offset) {
    auto depth = static_cast<std::size_t>(top - bottom());
    ANOA_ASSERT(top >= limit && top < limit + slack_);
    if (depth > most_) {
      refused_ = true;
      refused_at_ = offset;
      return nullptr;
    }
    allocate(2 * depth, depth + 1);
    return bottom() + depth;
  }

  /// Reports the refusal, if that is why the parse failed.
  ANOA_COLD bool explains(Report& to) const {
    if (!fits_)
      report_no_room(to, {});
    if (refused_)
      report_full_stack(to, {refused_at_, refused_at_}, most_);
    return refused_ || !fits_;
  }

  Entry* limit = nullptr;

private:
  void allocate(std::size_t room, std::size_t kept) {
    room = room > most_ ? most_ + 1 : room;
    std::unique_ptr<Entry[]> larger(new Entry[room + slack_]);
    for (std::size_t i = 0; i < kept; ++i)
      larger[i] = std::move(entries_[i]);
    entries_ = std::move(larger);
    limit = bottom() + room;
  }

  std::unique_ptr<Entry[]> entries_;
  std::size_t most_;
  std::size_t slack_;
  bool fits_;
  bool refused_ = false;
  std::size_t refused_at_ = 0;
};

/// The variables of the open activations of one rule. They never move, so children can point to
/// the attributes that they inherit.
template <class Frame> class Frames {
public:
  Frames() = default;
  Frames(const Frames&) = delete;
  Frames& operator=(const Frames&) = delete;
  ~Frames() {
    while (floor_.above)
      delete std::exchange(floor_.above, floor_.above->above);
  }

  ANOA_INLINE Frame& push() {
    top_ = ANOA_RARELY(!top_->above) ? extend() : top_->above;
    top_->frame.emplace();
    return *top_->frame;
  }
  Frame& top() {
    ANOA_ASSERT(top_ != &floor_);
    return *top_->frame;
  }
  void pop() {
    ANOA_ASSERT(top_ != &floor_);
    top_->frame.reset();
    top_ = top_->below;
  }

private:
  struct Node {
    Node* below = nullptr;
    Node* above = nullptr;
    Slot<Frame> frame;
  };

  ANOA_COLD Node* extend() {
    top_->above = new Node;
    top_->above->below = top_;
    return top_->above;
  }

  Node floor_;
  Node* top_ = &floor_;
};

/// An entry that matched nothing has a null `begin`, and the `end` of the entry below it.
template <class Entry> ANOA_INLINE const char* begin_of(const Entry* first, const Entry* top) {
  for (; first <= top; ++first)
    if (first->begin)
      return first->begin;
  return nullptr;
}

template <class Entry> ANOA_INLINE std::string_view text_of(const Entry* token) {
  return {token->begin, static_cast<std::size_t>(token->end - token->begin)};
}

/// The text of the `length` entries that end with `top`.
template <class Entry> ANOA_INLINE std::string_view text_of(const Entry* top, std::size_t length) {
  const char* begin = begin_of(top + 1 - length, top);
  return {begin ? begin : top->end, begin ? static_cast<std::size_t>(top->end - begin) : 0};
}

/// The same for a rule that goes on: if it is still empty, it begins at `next`.
template <class Entry>
ANOA_INLINE std::string_view text_so_far(const Entry* top, std::size_t length, const char* next) {
  // NOLINTNEXTLINE(bugprone-string-constructor): an empty match keeps its place
  return begin_of(top + 1 - length, top) ? text_of(top, length) : std::string_view(next, 0);
}

/// Gives the entry that will replace those `length` entries their text.
template <class Entry> ANOA_INLINE void join_texts(Entry* top, std::size_t length) {
  Entry* first = top + 1 - length;
  first->begin = begin_of(first, top);
  first->end = top->end;
}

/// The length of the handle of the reduction `tag`, or `none` if `token` does not call for that.
template <class Entry>
ANOA_NOINLINE std::size_t measure_handle(const Tables& tables, const Entry* top,
                                         std::uint32_t token, std::uint32_t tag) {
  std::uint32_t action = token < tables.names.token_count ? tables.action(top->state, token) : 0;
  if (!tables.is_reduce(action) || tables.reduction(action).tag != tag)
    return none;
  return handle_length(tables, tables.reduction(action), token,
                       [top](std::size_t below) { return (top - below)->state; });
}

/// Parses on tables, from the entry `top`, and returns the entry of the start symbol or null.
/// `parser` has `next_token`, `shift` and `reduce`, which see to everything but the states.
/// Inlined into the function that begins a parse, the loop would keep its variables in memory.
template <const auto& tables, class Parser, class Entry>
ANOA_NOINLINE Entry* drive(Parser& parser, Ptr at, Entry* top) {
  constexpr std::uint32_t unread = none;
  Hit hit{at, unread};
  for (std::uint32_t state = top->state;; top->state = state) {
    if (ANOA_RARELY(top >= parser.stack.limit)) {
      top = parser.stack.grow(top, parser.offset(at));
      if (!top)
        return nullptr;
    }
    std::uint32_t action = 0;
    if (tables.needs_lookahead(state)) {
      if (hit.kind == unread) {
        hit = parser.next_token(at, top);
        if (ANOA_RARELY(hit.kind >= tables.names.token_count))
          return nullptr;
      }
      action = tables.action(state, hit.kind);
      if constexpr (tables.has_choices) {
        if (ANOA_RARELY(tables.is_choice(action)))
          action = parser.choose(parser.stack.bottom(), top);
      }
      if (!tables.is_reduce(action)) {
        if (ANOA_RARELY(action == 0 || (hit.kind == end_token && tables.accepts_in(action))))
          return action == 0 ? nullptr : top;
        at = parser.shift(++top, at, hit);
        hit.kind = unread;
        state = action;
        continue;
      }
    } else {
      action = tables.default_action[state];
      if (ANOA_RARELY(!tables.is_reduce(action)))
        return nullptr;
    }
    Reduction reduction = tables.reduction(action);
    std::size_t length = reduction.length;
    if (ANOA_RARELY(length == none)) {
      if constexpr (tables.has_choices)
        length = parser.measure(top, hit.kind, reduction.tag);
      else
        length = measure_handle(tables, top, hit.kind, reduction.tag);
    }
    // The bottom entry is never popped: the next state is read from it.
    ANOA_ASSERT(length <= static_cast<std::size_t>(top - parser.stack.bottom()));
    top = parser.reduce(reduction, top, length, at);
    if (!top)
      return nullptr;
    state = tables.go_to(tables.is_marker(reduction.machine) ? state : top[-1].state,
                         reduction.machine);
  }
}

} // namespace anoa::rt

#endif
