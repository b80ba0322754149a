// Earley's method on a net of machines.
//
// An item is a machine state and the call that it belongs to; a call is a machine started at some
// position, with the items that wait for it. There is one set of items for each position. A set is
// made when the token after it is known, and holds only items that could go on with that token.
//
// Each item keeps just its best derivation, so the chart is quadratic at worst. Right recursion
// would make it so even without ambiguity, as every open call completes at every position; so where
// completing one call can do nothing but complete the next, the chain is jumped (Leo, "A general
// context-free parsing algorithm running in linear time on every LR(k) grammar"). The few chains
// that the tree needs are unfolded afterwards.
#ifndef ANOA_RUNTIME_CHART_H
#define ANOA_RUNTIME_CHART_H

#include "../support/buffer.h"
#include "tables.h"

namespace anoa::rt {

class Chart {
public:
  /// A child is a completion, or this bit and the set from which a token was read.
  static constexpr std::uint32_t token_bit = 1U << 31;

  struct Item {
    std::uint32_t state;
    std::uint32_t call;
    /// The derivation: the item before the last child, that child, and how many there are.
    std::uint32_t previous;
    std::uint32_t child;
    std::uint32_t child_count;
    /// The next item of the same set and bucket.
    std::uint32_t next;
    bool is_ambiguous;
  };

  struct Call {
    std::uint32_t initial;
    /// The set in which it starts.
    std::uint32_t origin;
    /// The first is the item that made the call; only the outermost call has none.
    std::uint32_t waiters;
    std::uint32_t depth;
    /// Where its chain of tail calls ends: itself, unless it is one.
    std::uint32_t top;
    /// Its latest completion. It may be stale, which its own fields then show.
    std::uint32_t completion;
  };

  struct Waiter {
    std::uint32_t item;
    std::uint32_t target;
    std::uint32_t next;
  };

  /// A call that ends in a set.
  struct Completion {
    std::uint32_t call;
    std::uint32_t set;
    /// The best final item; none yet if only jumps lead here.
    std::uint32_t item;
    /// At the top of a chain, the first completion that jumped here. In those, the next.
    std::uint32_t jumps;
    bool is_ambiguous;
  };

  struct Set {
    /// The set before it, and the token that follows it.
    std::uint32_t previous;
    std::uint32_t token;
    /// The sizes of the arrays once it was made.
    std::uint32_t item_end;
    std::uint32_t call_end;
    std::uint32_t waiter_end;
    std::uint32_t completion_end;
    /// For this set and those that led to it: the steps that they took, and those that a parse in
    /// linear time may take. Sets that were tried and forgotten count for neither.
    std::uint64_t steps;
    std::uint64_t allowance;
  };

  /// Set 0 is empty, and stands before the first position.
  Chart(const EarleyTables& tables, std::size_t entry) : tables_(tables), entry_(entry) {
    sets.push({none, none, 0, 0, 0, 0, 0, 0});
    empty_buckets(64);
  }

  /// Adds the set that comes after `previous` and its token, and is followed by `token`.
  ANOA_NOINLINE std::uint32_t add_set(std::uint32_t previous, std::uint32_t token) {
    set_ = count(sets);
    token_ = token;
    first_item_ = visited_ = count(items);
    first_call_ = count(calls);
    deepest = 0;
    std::size_t work_before = work;
    if (previous == 0)
      start(tables_.initial[entry_], 0);
    for (std::uint32_t i = first_item(previous); i < sets[previous].item_end; ++i, ++work)
      if (std::uint32_t target = tables_.scan(items[i].state, sets[previous].token); target != none)
        advance(i, target, token_bit | previous);
    while (visited_ < items.size() || !improved_.empty()) {
      bool is_new = improved_.empty();
      visit(is_new ? visited_++ : improved_.pop(), is_new);
    }
    find_tail_calls();
    std::uint64_t steps = work - work_before + steps_per_item * (items.size() - first_item_);
    sets.push({previous, token, count(items), count(calls), count(waiters), count(completions),
               sets[previous].steps + steps, sets[previous].allowance + allowance_per_token()});
    return set_;
  }

  /// Whether the way to `set` took more than `most_steps` beyond its allowance, or has used up the
  /// numbers that a child can have.
  bool is_overworked(std::uint32_t set, std::uint64_t most_steps) const {
    const Set& last = sets[set];
    return (last.steps > last.allowance && last.steps - last.allowance > most_steps) ||
           items.size() >= token_bit / 2;
  }

  /// Forgets the sets after `set`.
  ANOA_NOINLINE void rewind(std::uint32_t set) {
    sets.truncate(std::size_t{set} + 1);
    items.truncate(sets[set].item_end);
    calls.truncate(sets[set].call_end);
    waiters.truncate(sets[set].waiter_end);
    completions.truncate(sets[set].completion_end);
  }

  std::uint32_t first_item(std::uint32_t set) const { return set ? sets[set - 1].item_end : 0; }

  /// An item of `set` that can read the token after it, or `none`.
  std::uint32_t reader(std::uint32_t set) const {
    for (std::uint32_t i = first_item(set); i < sets[set].item_end; ++i)
      if (tables_.scan(items[i].state, sets[set].token) != none)
        return i;
    return none;
  }

  /// The item of `set` that accepts by reading the end token, or `none` if that is a rule's `EOF`.
  std::uint32_t acceptor(std::uint32_t set) const {
    if (!tables_.reads_end)
      return reader(set);
    for (std::uint32_t i = first_item(set); i < sets[set].item_end; ++i)
      if (calls[items[i].call].depth == 0 && items[i].child != none)
        return i;
    return none;
  }

  /// The item before the last child of `item`, or else the one that called its machine, or `none`.
  std::uint32_t before(std::uint32_t item) const {
    std::uint32_t caller = calls[items[item].call].waiters;
    return items[item].previous != none || caller == none ? items[item].previous
                                                          : waiters[caller].item;
  }

  /// Identifies the last child that is not empty on the way to `item`, which is in `set`.
  std::uint64_t last_read(std::uint32_t item, std::uint32_t set) const {
    for (; item != none; item = before(item))
      if (std::uint32_t child = items[item].child; child != none && rank(child) >> 32 != set)
        return rank(child);
    return 0;
  }

  /// Makes the items and completions that jumps to `top` left out. No set can be added after this.
  ANOA_NOINLINE void unfold(std::uint32_t top) {
    std::uint32_t first = completions[top].jumps;
    if (first == none || calls[completions[top].call].top != completions[top].call)
      return;
    completions[top].jumps = none;
    set_ = completions[top].set;
    calls[completions[top].call].completion = top;
    for (std::uint32_t jump = first; jump != none; jump = completions[jump].jumps)
      calls[completions[jump].call].completion = jump;
    for (std::uint32_t jump = first; jump != none; jump = completions[jump].jumps) {
      for (std::uint32_t child = jump; child != none;) {
        Waiter waiter = waiters[calls[completions[child].call].waiters];
        items.push(successor(waiter.item, waiter.target, child));
        child = offer(count(items) - 1);
      }
    }
  }

  std::uint32_t rule_of(std::uint32_t completion) const {
    return tables_.rule[calls[completions[completion].call].initial];
  }

  Buffer<Set> sets;
  Buffer<Item> items;
  Buffer<Call> calls;
  Buffer<Waiter> waiters;
  Buffer<Completion> completions;
  /// The greatest depth of a call that starts in the newest set.
  std::uint32_t deepest = 0;
  std::size_t work = 0;

private:
  /// An item is charged for its memory.
  static constexpr std::uint64_t steps_per_item = 4;

  /// Enough for a few items in each state of the net, and to follow each of their arcs.
  std::uint64_t allowance_per_token() const { return 16 * std::uint64_t{tables_.net_size}; }

  template <class T> static std::uint32_t count(const Buffer<T>& buffer) {
    return static_cast<std::uint32_t>(buffer.size());
  }
  bool is_viable(std::uint32_t state) const {
    return tables_.contains(tables_.viable[state], token_);
  }

  void visit(std::uint32_t index, bool is_new) {
    std::uint32_t state = items[index].state;
    if (tables_.kind[state] != EarleyTables::inner &&
        !tables_.contains(tables_.banned[state], token_))
      if (std::uint32_t made = offer(index); made != none)
        complete(made);
    for (std::uint32_t arc = tables_.call_start[state]; arc < tables_.call_start[state + 1];
         ++arc) {
      if (!is_viable(tables_.callee[arc]))
        continue;
      std::uint32_t call = start(tables_.callee[arc], calls[items[index].call].depth + 1);
      if (is_new)
        add_waiter(call, index, tables_.call_target[arc]);
      if (std::uint32_t empty = find_completion(call); empty != none)
        advance(index, tables_.call_target[arc], empty);
    }
  }

  /// The call of a machine in this set.
  ANOA_NOINLINE std::uint32_t start(std::uint32_t initial, std::uint32_t depth) {
    while (latest_call_.size() <= initial)
      latest_call_.push(none);
    std::uint32_t& call = latest_call_[initial];
    if (call < first_call_ || call >= calls.size() || calls[call].initial != initial) {
      call = count(calls);
      calls.push({initial, set_, none, depth, call, none});
      items.push({initial, call, none, none, 0, none, false});
      deepest = depth > deepest ? depth : deepest;
    }
    return call;
  }

  void add_waiter(std::uint32_t call, std::uint32_t item, std::uint32_t target) {
    std::uint32_t first = calls[call].waiters, added = count(waiters);
    waiters.push({item, target, first == none ? none : waiters[first].next});
    (first == none ? calls[call].waiters : waiters[first].next) = added;
  }

  Item successor(std::uint32_t previous, std::uint32_t state, std::uint32_t child) const {
    const Item& before = items[previous];
    return {state, before.call, previous, child, before.child_count + 1, none, false};
  }

  std::size_t bucket_of(const Item& item) const {
    std::uint64_t key = std::uint64_t{item.call} << 32 | item.state;
    key *= 0x9E3779B97F4A7C15;
    return static_cast<std::size_t>(key >> 32 ^ key >> 48) & (buckets_.size() - 1);
  }

  /// The first item of this set in the bucket of `item`, or `none`.
  std::uint32_t first_like(const Item& item) const {
    std::size_t bucket = bucket_of(item);
    std::uint32_t first = buckets_[bucket];
    return first >= first_item_ && first < items.size() && bucket_of(items[first]) == bucket ? first
                                                                                             : none;
  }

  void empty_buckets(std::size_t power_of_two) {
    buckets_.resize(power_of_two);
    for (std::uint32_t& first : buckets_)
      first = none;
  }

  ANOA_COLD void add_buckets() {
    empty_buckets(4 * buckets_.size());
    for (std::uint32_t i = first_item_; i < items.size(); ++i) {
      items[i].next = first_like(items[i]);
      buckets_[bucket_of(items[i])] = i;
    }
  }

  ANOA_NOINLINE void advance(std::uint32_t previous, std::uint32_t state, std::uint32_t child) {
    ++work;
    if (!is_viable(state))
      return;
    Item item = successor(previous, state, child);
    if (items.size() - first_item_ > buckets_.size())
      add_buckets();
    item.next = first_like(item);
    for (std::uint32_t i = item.next; i != none; i = items[i].next) {
      Item& known = items[i];
      if (known.state != state || known.call != item.call)
        continue;
      known.is_ambiguous |= known.previous != previous || known.child != child;
      if (is_better(item, known)) {
        known = {state,      item.call,         previous, child, item.child_count,
                 known.next, known.is_ambiguous};
        if (i < visited_)
          improved_.push(i);
      }
      return;
    }
    buckets_[bucket_of(item)] = count(items);
    items.push(item);
  }

  std::uint32_t find_completion(std::uint32_t call) const {
    std::uint32_t index = calls[call].completion;
    return index < completions.size() && completions[index].call == call &&
                   completions[index].set == set_
               ? index
               : none;
  }

  std::uint32_t add_completion(std::uint32_t call, std::uint32_t item) {
    completions.push({call, set_, item, none, false});
    return calls[call].completion = count(completions) - 1;
  }

  /// Ends a call with a final item. Gives the completion if that is new, or else `none`.
  ANOA_NOINLINE std::uint32_t offer(std::uint32_t item) {
    std::uint32_t index = find_completion(items[item].call);
    if (index == none)
      return add_completion(items[item].call, item);
    Completion& known = completions[index];
    known.is_ambiguous |= known.item != none && known.item != item;
    if (known.item == none || is_better(items[item], items[known.item]))
      known.item = item;
    return none;
  }

  void complete(std::uint32_t index) {
    std::uint32_t call = completions[index].call;
    if (calls[call].top != call) {
      std::uint32_t jump = index;
      call = calls[call].top;
      index = find_completion(call);
      bool is_new = index == none;
      if (is_new)
        index = add_completion(call, none);
      completions[jump].jumps = completions[index].jumps;
      completions[index].jumps = jump;
      if (!is_new)
        return;
    }
    for (std::uint32_t i = calls[call].waiters; i != none; i = waiters[i].next)
      advance(waiters[i].item, waiters[i].target, index);
  }

  void find_tail_calls() {
    for (std::size_t i = first_call_; i < calls.size() && !tables_.is_circular; ++i) {
      std::uint32_t only = calls[i].waiters;
      if (only != none && waiters[only].next == none &&
          tables_.kind[waiters[only].target] == EarleyTables::tail)
        calls[i].top = calls[items[waiters[only].item].call].top;
    }
  }

  /// Of two children that end together the shorter ranks higher, then a token, then an earlier
  /// rule.
  std::uint64_t rank(std::uint32_t child) const {
    if ((child & token_bit) != 0)
      return std::uint64_t{child & ~token_bit} << 32 | none;
    return std::uint64_t{calls[completions[child].call].origin} << 32 | (none - 1 - rule_of(child));
  }

  /// Fewer children are better, and then the last child that differs decides. In a circular grammar
  /// the first derivation stands, because only that is sure not to contain itself.
  bool is_better(const Item& item, const Item& known) {
    // Bounds the time for a comparison, and so keeps the method cubic.
    constexpr int most_compared = 100;
    if (tables_.is_circular || item.child_count != known.child_count)
      return !tables_.is_circular && item.child_count < known.child_count;
    const Item *a = &item, *b = &known;
    for (int i = 0; i < most_compared && a != b && a->child != none && b->child != none;
         ++i, ++work) {
      if (rank(a->child) != rank(b->child))
        return rank(a->child) > rank(b->child);
      a = &items[a->previous];
      b = &items[b->previous];
    }
    return false;
  }

  const EarleyTables& tables_;
  std::size_t entry_;
  /// By initial state. It may be stale.
  Buffer<std::uint32_t> latest_call_;
  /// A hash table of the newest set's items, by call and state. A bucket may be stale.
  Buffer<std::uint32_t> buckets_;

  /// The set being made.
  std::uint32_t set_ = 0;
  std::uint32_t token_ = 0;
  std::uint32_t first_item_ = 0;
  std::uint32_t first_call_ = 0;
  std::uint32_t visited_ = 0;
  /// Items that got a better derivation after they were visited.
  Buffer<std::uint32_t> improved_;
};

} // namespace anoa::rt

#endif
