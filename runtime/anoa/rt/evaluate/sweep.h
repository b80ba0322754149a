// The stack of an evaluator that visits each node once in each sweep.
//
// Each rule has a function and a Frame. The frames lie in chunks on the heap, each after the list
// of its node's children. The functions call each other until a new chunk begins, or they have
// taken their share of the machine's stack. Then each notes where it was and returns false, and
// `run` calls them back one at a time. So a tree of any depth takes a bounded part of that stack.
#ifndef ANOA_RUNTIME_SWEEP_H
#define ANOA_RUNTIME_SWEEP_H

#include "../../tree.h"
#include "../support/arena.h"
#include "../support/check.h"
#include "../support/machine_stack.h"
#include "value.h"

namespace anoa::rt {

/// At a child. The next one is at `cursor - 1`, and after the last comes an end token.
using ChildCursor = const TreeNode* const*;

constexpr std::uint32_t rule_node(std::uint32_t rule) { return rule | TreeNode::rule_bit; }

struct Frame {
  Frame* below;
  const TreeNode* node;
  ChildCursor first_child;
  ChildCursor paused_at;
  /// The visit that the function waits for, or 0 if it has not started.
  std::uint32_t resume;

  bool pause(std::uint32_t visit, ChildCursor at) {
    resume = visit;
    paused_at = at;
    return false;
  }
};

class Sweep {
public:
  Sweep(std::string_view text, void (*destroy)(Frame&)) : text_(text.data()), destroy_(destroy) {}
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;
  ~Sweep() {
    while (Frame* frame = top_) {
      top_ = frame->below;
      destroy_(*frame);
    }
    for (const Chunk& chunk : chunks_)
      std::free(chunk.begin);
  }

  std::string_view text(const TreeNode* node) const {
    return {text_ + node->begin, node->end - node->begin};
  }

  template <class Root> Root& start(const Tree& tree) {
    const TreeNode* node = raw_nodes(tree) + (tree.size() - 1);
    return build<Root>(nullptr, make_room(nullptr, node, overhead<Root>), node);
  }

  template <class Child, class Parent> Child& push(Parent& parent, const TreeNode* node) {
    ANOA_ASSERT(top_ == &parent && node != &end_of_children);
    char* place = reinterpret_cast<char*>(&parent + 1);
#if defined(__GNUC__)
    // Visits hop about within a subtree, which hides from the hardware that they move on in order.
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the tree.
    __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<std::uintptr_t>(node) + 4096));
#endif
    // A node has fewer children than its subtree has nodes, and this needs no counting.
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the size of a pointer is meant
    if (node->size * sizeof node + overhead<Child> > static_cast<std::size_t>(limit_ - place))
      place = make_room(place, node, overhead<Child>);
    return build<Child>(&parent, place, node);
  }
  /// Whether the frame just pushed must be left to `run`.
  bool yields() {
    if (ANOA_STACK_ADDRESS() >= floor_)
      return false;
    floor_ = must_yield;
    return true;
  }
  template <class Child> Child& top() const { return static_cast<Child&>(*top_); }
  template <class Child> void pop(Frame& parent, Child& child) {
    ANOA_ASSERT(top_ == &child && child.below == &parent);
    top_ = &parent;
    child.~Child();
  }

  /// Gives a frame the variables that last from this sweep to the end; finds them in a later one.
  template <class F> void keep(F& frame) {
    kept_[static_cast<std::size_t>(root_ - frame.node)] = frame.kept =
        arena_.make<typename F::Kept>();
  }
  template <class F> void recall(F& frame) const {
    frame.kept =
        static_cast<typename F::Kept*>(kept_[static_cast<std::size_t>(root_ - frame.node)]);
    ANOA_ASSERT(frame.kept != nullptr);
  }
  template <class F> void keep_root(F& frame) {
    root_ = frame.node;
    kept_.resize(root_->size);
    keep(frame);
  }

  /// The sweep under way.
  unsigned number = 0;

  /// False if a statement stopped the evaluation. Otherwise the root's frame holds the results.
  template <class Resume> bool run(unsigned sweep, Resume resume) {
    number = sweep;
    top_->resume = 0;
    const std::uintptr_t usual_floor = floor_below_caller();
    for (Frame* frame = top_; frame;) {
      floor_ = usual_floor;
      if (resume(*frame)) {
        if (frame->below && frame->below == chunks_[in_use_ - 1].below)
          limit_ = chunks_[--in_use_ - 1].limit;
        frame = frame->below;
      } else if (floor_ == must_yield) {
        frame = top_;
      } else {
        return false;
      }
    }
    return true;
  }

private:
  struct Chunk {
    char* begin;
    char* limit;
    std::size_t capacity;
    /// The parent of its first frame.
    Frame* below;
  };

  static constexpr std::size_t chunk_size = 16384;
  static constexpr std::size_t stack_share = 32768;
  static constexpr auto must_yield = static_cast<std::uintptr_t>(-1);
  static constexpr TreeNode end_of_children{TreeNode::no_child, 1, 0, 0};
  template <class F> static constexpr std::size_t overhead = sizeof(F) + alignof(F);

  ANOA_NOINLINE static std::uintptr_t floor_below_caller() {
    std::uintptr_t here = ANOA_STACK_ADDRESS();
    return here > stack_share ? here - stack_share : 0;
  }

  template <class F> F& build(Frame* parent, char* place, const TreeNode* node) {
    auto* list = reinterpret_cast<const TreeNode**>(place);
    *list = &end_of_children;
    for (std::size_t back = 1, size = node->size; back < size; back += (node - back)->size)
      *++list = node - back;
    place = reinterpret_cast<char*>(list + 1);
    if constexpr (alignof(F) > alignof(Frame))
      place += (0 - reinterpret_cast<std::uintptr_t>(place)) % alignof(F);
    ANOA_ASSERT(place + sizeof(F) <= limit_);
    F* frame = ::new (static_cast<void*>(place)) F;
    frame->below = parent;
    frame->node = node;
    frame->first_child = list;
    frame->resume = 0;
    top_ = frame;
    return *frame;
  }

  ANOA_NOINLINE char* make_room(char* place, const TreeNode* node, std::size_t bytes) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the size of a pointer is meant
    bytes += sizeof node;
    for (std::size_t back = 1; back < node->size; back += (node - back)->size)
      // NOLINTNEXTLINE(bugprone-sizeof-expression): the size of a pointer is meant
      bytes += sizeof node;
    if (bytes <= static_cast<std::size_t>(limit_ - place))
      return place;
    if (in_use_ == chunks_.size())
      chunks_.push({});
    // The usual room comes on top of what this frame takes, however many children it has.
    bytes += chunk_size;
    Chunk& chunk = chunks_[in_use_];
    if (bytes > chunk.capacity) {
      auto* fresh = static_cast<char*>(std::malloc(bytes));
      if (!fresh)
        out_of_memory();
      std::free(chunk.begin);
      chunk.begin = fresh;
      chunk.capacity = bytes;
    }
    ++in_use_;
    chunk.below = top_;
    limit_ = chunk.limit = chunk.begin + bytes;
    floor_ = must_yield;
    return chunk.begin;
  }

  const char* text_;
  void (*destroy_)(Frame&);
  Frame* top_ = nullptr;
  char* limit_ = nullptr;
  /// A function yields if the machine's stack has grown past this address.
  std::uintptr_t floor_ = 0;
  Buffer<Chunk> chunks_;
  std::size_t in_use_ = 0;
  Arena arena_;
  /// For each node, counted back from the root.
  Buffer<void*> kept_;
  const TreeNode* root_ = nullptr;
};

/// A `Held` for each round of a loop, where one pass over the children leaves it for another.
template <class Held> class Rounds {
public:
  Rounds() = default;
  Rounds(const Rounds&) = delete;
  Rounds& operator=(const Rounds&) = delete;
  ~Rounds() {
    while (Round* round = first_) {
      first_ = round->next;
      delete round;
    }
  }

  Held& now() {
    if (!*at_)
      *at_ = new Round();
    return (*at_)->held;
  }
  void advance() {
    now();
    at_ = &(*at_)->next;
  }
  void rewind() { at_ = &first_; }

private:
  struct Round {
    Held held;
    Round* next;
  };

  Round* first_ = nullptr;
  Round** at_ = &first_;
};

} // namespace anoa::rt

#endif
