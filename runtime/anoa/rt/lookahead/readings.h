// All readings of an undecided stretch of input, on top of a parser's stack.
//
// It is Earley's method with LR states in place of predictions (Aycock and Horspool, "Practical
// Earley parsing"); or a graph-structured stack (Tomita) whose nodes know where their rules began.
// A node is an LR state at one position, and holds a step for each dot and origin of its kernel.
// Where two derivations meet in one step only the better stays, so an ambiguity ends where its
// readings rejoin, even in the middle of a list.
//
//   nodes:   0 .. the parser's stack .. | set 1 | set 2 | ...
//
// A set is made once the token after it is known. Set 0 stands for the stack itself.
#ifndef ANOA_RUNTIME_READINGS_H
#define ANOA_RUNTIME_READINGS_H

#include "../../result.h"
#include "end_queue.h"
#include "order.h"
#include "step_index.h"

namespace anoa::rt {

/// One move of a shift-reduce parser.
struct ChosenMove {
  std::uint32_t action;
  /// Of a reduction, the length of its handle. Of a shift, the set that its token follows.
  std::uint32_t detail;
  /// Of a shift that is made right on an entry of the parser's stack, that entry; or else none.
  std::uint32_t entry;
  /// The tables have a choice here.
  bool is_choice;
};

/// A reading up to and including the token after `set`.
struct Reading {
  std::uint32_t set = 0;
  std::uint32_t node = none;
  std::uint32_t step = none;

  explicit operator bool() const { return node != none; }
};

class Readings {
public:
  /// The `symbol` of an entry of the stack has this bit once it has been copied here. A parser
  /// clears it by writing another entry in that place.
  static constexpr std::uint32_t copied_bit = 1U << 31;

  struct Set {
    /// One of the sets before it, and the token that follows it.
    std::uint32_t previous;
    std::uint32_t token;
    std::uint32_t node_end;
    std::uint32_t step_end;
    /// The nodes that can shift the token, other than to accept.
    std::uint32_t shifts;
    bool accepts;
    bool is_too_deep;
    /// The work on the way here, beyond what a parse in linear time may take.
    std::size_t debt;

    bool fits() const { return shifts != 0 || accepts; }
  };

  Readings(const LookaheadTables& grammar, const Limits& limits)
      : tables(grammar), most_height_(limits.stack), most_work_(limits.work),
        jumps_(tables, nodes_, steps_, work), order_(tables, steps_, work, &jumps_),
        index_(steps_) {}
  Readings(const Readings&) = delete;
  Readings& operator=(const Readings&) = delete;

  /// Forgets all sets, and starts again from this stack. It takes time only for new entries.
  template <class Entry> void start_from(Entry* bottom, Entry* top, std::size_t debt) {
    Entry* fresh = top + 1;
    while (fresh != bottom && (fresh[-1].symbol & copied_bit) == 0)
      --fresh;
    auto kept = static_cast<std::size_t>(fresh - bottom);
    nodes_.truncate(kept);
    // Each parser has to write the symbol of every entry that it makes.
    ANOA_ASSERT(kept == 0 || nodes_.back().state == fresh[-1].state);
    entry_steps_.truncate(kept);
    steps_.truncate(kept == 0 ? 0 : entry_steps_.back());
    order_.forget_removed_steps();
    for (; fresh <= top; fresh->symbol |= copied_bit, ++fresh)
      copy_entry(fresh->state, fresh->symbol);
    lowest_entry = count(nodes_) - 1;
    sets.truncate(0);
    sets.push({none, none, count(nodes_), count(steps_), 0, false, false, debt});
  }

  /// Adds the set that comes after all of `previous` and their tokens, and is followed by `token`.
  ANOA_NOINLINE std::uint32_t add_set(const std::uint32_t* previous, std::size_t previous_count,
                                      std::uint32_t token) {
    std::size_t work_before = work;
    begin_set(*previous, token);
    for (const std::uint32_t* set = previous; set != previous + previous_count; ++set) {
      if (*set == 0)
        resume(sets[0].node_end - 1, tables.action(nodes_[sets[0].node_end - 1].state, token));
      for (std::uint32_t node = first_node(*set); *set != 0 && node < sets[*set].node_end; ++node)
        if (std::uint32_t target = nodes_[node].shift; target != 0 && !accepts(*set, node))
          advance({node, Step::token_bit | *set, target}, sets[*set].token);
    }
    std::size_t allowance = least_allowance + allowance_per_dot * tables.dot_count;
    auto debt = [&] {
      std::size_t all = sets[*previous].debt + (work - work_before);
      return all > allowance ? all - allowance : 0;
    };
    while ((!late_.empty() || !ended_.empty()) && debt() <= most_work_)
      late_.empty() ? complete(ended_.pop()) : catch_up(late_.pop());
    return end_set(debt());
  }

  /// After `set` has refused the error token: in its place, a set that shifts it for each reading
  /// that can after dropping the fewest tokens. None if no reading can.
  ANOA_COLD std::uint32_t pop_to_error(std::uint32_t set) {
    std::uint32_t previous = sets[set].previous;
    rewind(set - 1);
    begin_set(previous, error_token);
    EndQueue below; // Here it gives the latest node first.
    if (previous == 0)
      below.push(sets[0].node_end - 1, sets[0].node_end - 1);
    for (std::uint32_t node = first_node(previous); previous != 0 && node < sets[previous].node_end;
         ++node)
      if (nodes_[node].shift != 0)
        below.push(node, node);
    for (std::uint32_t lowest = 0, last = none, within = previous; !below.empty(); ++work) {
      std::uint32_t node = below.pop();
      if (node < lowest || node == last)
        continue;
      last = node;
      if (std::uint32_t shift = shift_in(tables.action(nodes_[node].state, error_token))) {
        while (node < first_node(within))
          --within;
        lowest = within == 0 ? node : first_node(within);
        resume(node, shift);
      } else {
        for_each_below(node, [&](std::uint32_t from) { below.push(from, from); });
      }
    }
    return set_.shifts == 0 ? none : end_set(sets[previous].debt);
  }

  /// Forgets the sets after `set`.
  void rewind(std::uint32_t set) {
    sets.truncate(std::size_t{set} + 1);
    nodes_.truncate(sets[set].node_end);
    steps_.truncate(sets[set].step_end);
    order_.forget_removed_steps();
  }

  bool is_overworked(std::uint32_t set) const {
    return sets[set].debt > most_work_ || steps_.size() >= Step::token_bit / 2;
  }

  /// The only reading that takes the token after `set`, if there are no others.
  Reading only_reading(std::uint32_t set) {
    if (sets[set].shifts != 1 || sets[set].accepts)
      return {};
    std::uint32_t node = first_node(set);
    while (nodes_[node].shift == 0)
      ++node;
    return has_one_stack(node) ? Reading{set, node, first_live(node)} : Reading{};
  }

  /// The better of `known` and the readings that accept after `set`.
  ANOA_NOINLINE Reading best_accepted(std::uint32_t set, Reading known) {
    for (std::uint32_t node = first_node(set); node < sets[set].node_end; ++node)
      if (nodes_[node].shift != 0 && accepts(set, node))
        for (std::uint32_t step = nodes_[node].first; step != none; step = steps_[step].next)
          if (!steps_[step].is_dropped() &&
              (!known || order_.is_better(steps_[step].child, steps_[known.step].child)))
            known = {set, node, step};
    return known;
  }

  /// Gives `take` each move that leads from the parser's stack to `reading`, the last one first.
  template <class Take> void trace(Reading reading, Take take) {
    std::uint32_t own_steps = sets[0].step_end;
    take(shift_from(reading.node, reading.set));
    for (std::uint32_t node = reading.node, link = reading.step; nodes_[node].entry == none;
         node = steps_[link].from, link = first_live(node)) {
      // Of the link itself only the child counts. The moves before it are those of the node below.
      for (std::uint32_t step = link, first = link;;) {
        if (step == none || step < own_steps) {
          if (returns_.empty())
            break;
          step = returns_.pop();
          continue;
        }
        step = jumps_.unfold(step);
        const Step& made = steps_[step];
        std::uint32_t before = step == first ? none : made.previous;
        if (made.ends_rule()) {
          take({made.child, length_of(made), none, tables.is_choice(nodes_[made.from].action)});
        } else if ((made.child & Step::token_bit) != 0) {
          take(shift_from(made.from, made.child & ~Step::token_bit));
        } else {
          returns_.push(before);
          before = made.child;
        }
        step = before;
      }
    }
  }

  const LookaheadTables& tables;
  Buffer<Set> sets;
  /// Grows with the time that is taken.
  std::size_t work = 0;
  /// Of the parser's stack: nothing below it has had a part in any set.
  std::uint32_t lowest_entry = 0;

private:
  using Node = GraphNode;
  using Stacks = Node::Stacks;

  /// A child on top of the node `from`, which leads to `state`.
  struct Link {
    std::uint32_t from;
    std::uint32_t child;
    std::uint32_t state;
    /// The node of that state, once it is needed, and its action.
    std::uint32_t node = none;
    std::uint32_t action = 0;
  };

  /// A step is charged for its memory. A token may cost a few for each dot of the grammar.
  static constexpr std::size_t work_per_step = 4;
  static constexpr std::size_t least_allowance = 256;
  static constexpr std::size_t allowance_per_dot = 16;
  /// Beyond so many rules that end one another, it is worth looking for a jump.
  static constexpr std::uint32_t usual_descents = 6;

  template <class T> static std::uint32_t count(const Buffer<T>& buffer) {
    return static_cast<std::uint32_t>(buffer.size());
  }
  std::uint32_t first_node(std::uint32_t set) const { return set ? sets[set - 1].node_end : 0; }
  bool accepts(std::uint32_t set, std::uint32_t node) const {
    return sets[set].token == end_token && tables.accepts_in(nodes_[node].shift);
  }
  /// While an entry of the parser's stack is copied, there is none.
  bool has_token() const { return set_.token != none; }

  template <class Visit> void for_each_action(std::uint32_t action, Visit visit) const {
    if (!tables.is_choice(action))
      return visit(action);
    for (std::uint32_t at = action - tables.first_choice; tables.choices[at] != 0; ++at)
      visit(tables.choices[at]);
  }
  std::uint32_t shift_in(std::uint32_t action) const {
    // A shift is the first of a choice.
    action = tables.is_choice(action) ? tables.choices[action - tables.first_choice] : action;
    return tables.is_reduce(action) ? 0 : action;
  }

  void begin_set(std::uint32_t previous, std::uint32_t token) {
    set_ = {previous, token, count(nodes_), count(steps_), 0, false, false, 0};
    index_.restart(steps_.size());
    descents_ = 0;
    late_.truncate(0);
    ended_.clear();
    if (node_of_state_.empty())
      node_of_state_.zero(tables.state_count);
  }

  /// Later sets go through the lists of these nodes many times.
  ANOA_NOINLINE void unlink_dropped_steps() {
    for (std::uint32_t node = set_.node_end; node < nodes_.size(); ++node)
      for (std::uint32_t* link = &nodes_[node].first; *link != none && *link >= set_.step_end;)
        if (steps_[*link].is_dropped())
          *link = steps_[*link].next;
        else
          link = &steps_[*link].next;
    has_dropped_ = false;
  }

  std::uint32_t end_set(std::size_t debt) {
    if (has_dropped_)
      unlink_dropped_steps();
    set_.node_end = count(nodes_);
    set_.step_end = count(steps_);
    set_.debt = debt;
    sets.push(set_);
    return count(sets) - 1;
  }

  ANOA_NOINLINE void copy_entry(std::uint32_t state, std::uint32_t symbol) {
    std::uint32_t node = count(nodes_), tokens = tables.names.token_count;
    nodes_.push({state, node, node, Stacks::one});
    Link link{node - 1, Step::token_bit, state, node};
    bool is_folded = node != 0 && symbol >= tokens && tables.is_marker(symbol - tokens);
    // What a rule is made of does not matter, since all readings share it.
    if (node != 0 && symbol >= tokens && !is_folded) {
      link.child = count(steps_);
      steps_.push({symbol - tokens, link.from, none, none, 0, none, 0, none});
    }
    begin_set(none, none);
    if (is_folded)
      follow(link, tables.first_dot[symbol - tokens], none, link.from);
    else if (node != 0)
      advance(link, symbol);
    entry_steps_.push(count(steps_));
  }

  /// Lets a node of an earlier set take `action` in this one.
  void resume(std::uint32_t earlier, std::uint32_t action) {
    Node copy = nodes_[earlier];
    copy.ends = copy.jumps_after = none;
    std::uint32_t node = add_node(copy, action);
    for (std::uint32_t step = copy.first; step != none; step = steps_[step].next, ++work)
      if (!steps_[step].is_dropped())
        end_rule(step, node);
  }

  std::uint32_t add_node(Node added, std::uint32_t action) {
    std::uint32_t node = count(nodes_);
    added.action = action;
    added.shift = shift_in(action);
    nodes_.push(added);
    set_.is_too_deep |= added.height > most_height_;
    if (added.shift != 0 && set_.token == end_token && tables.accepts_in(added.shift))
      set_.accepts = true;
    else if (added.shift != 0)
      ++set_.shifts;
    for_each_action(action, [&](std::uint32_t one) {
      if (!tables.is_reduce(one))
        return;
      Reduction reduction = tables.reduction(one);
      if (tables.is_marker(reduction.machine))
        add_end({reduction.machine, node, none, none, one, node, 0, none});
      else if (reduction.length == 0)
        add_end({reduction.machine, node, none, none, one, node,
                 tables.exit_move[tables.first_dot[reduction.machine]], none});
    });
    return node;
  }

  std::uint32_t node_for(const Link& link) {
    std::uint32_t& node = node_of_state_[link.state];
    if (node < set_.node_end || node >= nodes_.size() || nodes_[node].state != link.state ||
        nodes_[node].entry != none)
      node =
          add_node({link.state, nodes_[link.from].height + 1, none, Stacks::unknown}, link.action);
    return node;
  }

  bool is_taken(Link& link) const {
    return !has_token() || (link.action = tables.action(link.state, set_.token)) != 0;
  }

  /// Moves the steps of a node, and the rules that it calls, over `symbol`.
  ANOA_NOINLINE void advance(Link link, std::uint32_t symbol) {
    if (!is_taken(link))
      return;
    for (std::uint32_t step = nodes_[link.from].first; step != none; step = steps_[step].next) {
      ++work;
      if (!steps_[step].is_dropped())
        move_on(link, steps_[step].dot, symbol, step, steps_[step].origin);
    }
    tables.for_each_opener(nodes_[link.from].state, link.state,
                           [&](std::uint32_t dot) { move_on(link, dot, symbol, none, link.from); });
  }

  void move_on(Link& link, std::uint32_t dot, std::uint32_t symbol, std::uint32_t previous,
               std::uint32_t origin) {
    if (std::uint32_t list = tables.list_of(dot, symbol))
      follow(link, list, previous, origin);
  }

  ANOA_NOINLINE void follow(Link& link, std::uint32_t list, std::uint32_t previous,
                            std::uint32_t origin) {
    for (std::uint32_t move = list + 1, end = move + tables.move_size * tables.moves[list];
         move < end; move += tables.move_size, ++work) {
      std::uint32_t dot = tables.target(move);
      if (has_token() && !tables.contains(tables.viable[dot], set_.token))
        continue;
      if (link.node == none)
        link.node = node_for(link);
      std::uint32_t step = count(steps_);
      if (!offer({dot, origin, link.node, previous, link.child, link.from, move,
                  nodes_[link.node].first}))
        continue;
      nodes_[link.node].first = step;
      if (!has_token())
        continue;
      end_rule(step, link.node);
      if (nodes_[link.node].ends != none)
        late_.push(step);
    }
  }

  /// Adds `step`, unless there is one like it that is no worse.
  bool offer(const Step& step) {
    std::uint32_t added = count(steps_);
    steps_.push(step);
    lowest_entry = step.origin < lowest_entry ? step.origin : lowest_entry;
    std::uint32_t& known = index_.place_of_newest();
    if (known != none) {
      if (!settle(added, known))
        return false;
      steps_[known].origin = none;
      has_dropped_ = true;
    }
    known = added;
    work += work_per_step;
    return true;
  }

  /// Whether the newest step is the better. If not, it is taken away.
  ANOA_NOINLINE bool settle(std::uint32_t added, std::uint32_t known) {
    bool is_better = order_.is_better(added, known), has_unfolded = steps_.size() != added + 1;
    steps_.truncate(added + is_better);
    has_unfolded ? order_.forget_removed_steps() : order_.forget_newest_step();
    return is_better;
  }

  /// Ends the rule of `step` if it can end there, and `node` has that among its actions.
  void end_rule(std::uint32_t step, std::uint32_t node) {
    std::uint32_t move = tables.exit_move[steps_[step].dot];
    if (move != 0)
      for_each_action(nodes_[node].action, [&](std::uint32_t action) {
        if (action == tables.target(move))
          add_end({tables.reduction(action).machine, steps_[step].origin, none, step, action, node,
                   move, none});
      });
  }

  void add_end(const Step& end) {
    if (offer(end))
      ended_.push(end.origin, count(steps_) - 1);
  }

  Link link_of(std::uint32_t end) const {
    std::uint32_t origin = steps_[end].origin;
    return {origin, end, tables.go_to(nodes_[origin].state, steps_[end].dot)};
  }

  void complete(std::uint32_t end) {
    if (steps_[end].is_dropped())
      return;
    std::uint32_t origin = steps_[end].origin;
    descents_ += origin != last_origin_;
    last_origin_ = origin;
    if (origin >= set_.node_end) {
      steps_[end].next = nodes_[origin].ends;
      nodes_[origin].ends = end;
    } else if (Step jump; descents_ > usual_descents && jumps_.find(end, jump)) {
      return add_end(jump);
    }
    advance(link_of(end), tables.names.token_count + steps_[end].dot);
  }

  /// Moves a step over the empty rules that were completed before it came to its node.
  ANOA_NOINLINE void catch_up(std::uint32_t step) {
    for (std::uint32_t end = nodes_[steps_[step].node].ends;
         end != none && !steps_[step].is_dropped(); end = steps_[end].next, ++work)
      if (!steps_[end].is_dropped())
        if (Link link = link_of(end); is_taken(link))
          move_on(link, steps_[step].dot, tables.names.token_count + steps_[end].dot, step,
                  steps_[step].origin);
  }

  std::uint32_t first_live(std::uint32_t node) const {
    std::uint32_t step = nodes_[node].first;
    while (step != none && steps_[step].is_dropped())
      step = steps_[step].next;
    return step;
  }

  /// Whether all steps of `top` have one child on one node, and so on down to the parser's stack.
  bool has_one_stack(std::uint32_t top) {
    std::uint32_t node = top;
    for (; nodes_[node].stacks == Stacks::unknown; node = steps_[first_live(node)].from) {
      // That also ends a walk that comes back here.
      nodes_[node].stacks = Stacks::several;
      const Step& first = steps_[first_live(node)];
      for (std::uint32_t step = first.next; step != none; step = steps_[step].next)
        if (const Step& other = steps_[step];
            !other.is_dropped() && (other.from != first.from || other.child != first.child))
          return false;
    }
    if (nodes_[node].stacks == Stacks::several)
      return false;
    for (; top != node; top = steps_[first_live(top)].from)
      nodes_[top].stacks = Stacks::one;
    return true;
  }

  /// Leaves out those that were made later, which only empty rules lead from.
  template <class Visit> void for_each_below(std::uint32_t node, Visit visit) const {
    std::uint32_t entry = nodes_[node].entry;
    if (entry != none && entry != 0)
      visit(entry - 1);
    for (std::uint32_t step = nodes_[node].first; entry == none && step != none;
         step = steps_[step].next)
      if (!steps_[step].is_dropped() && steps_[step].from < node)
        visit(steps_[step].from);
  }

  ChosenMove shift_from(std::uint32_t node, std::uint32_t set) const {
    return {nodes_[node].shift, set, nodes_[node].entry, tables.is_choice(nodes_[node].action)};
  }

  /// A marker folds all before it into one entry.
  std::uint32_t length_of(const Step& end) const {
    std::uint32_t length = tables.reduction(end.child).length;
    if (length != none)
      return length;
    length = 1;
    for (const Step* step = &steps_[end.previous];
         step->previous != none && tables.rank(step->move) != 0; step = &steps_[step->previous])
      ++length;
    return length;
  }

  std::size_t most_height_;
  std::size_t most_work_;
  Buffer<Node> nodes_;
  Buffer<Step> steps_;
  /// By entry of the parser's stack: the steps up to and including its own.
  Buffer<std::uint32_t> entry_steps_;
  TailJumps jumps_;
  ReadingOrder order_;
  StepIndex index_;
  /// It may be stale.
  Buffer<std::uint32_t> node_of_state_;
  Buffer<std::uint32_t> returns_;

  /// The set being made. Its ends are still where it begins.
  Set set_{};
  /// Rules that have ended, and steps that have yet to pass the empty rules of their node.
  EndQueue ended_;
  Buffer<std::uint32_t> late_;
  bool has_dropped_ = false;
  /// How many origins the rules that have ended had.
  std::uint32_t descents_ = 0;
  std::uint32_t last_origin_ = none;
};

} // namespace anoa::rt

#endif
