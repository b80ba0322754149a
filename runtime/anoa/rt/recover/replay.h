// The table-driven parser that reads the input again when a generated parser has failed.
//
// Generated parsers are fast because they only find out that there is an error. This one runs no
// equations: it finds out exactly what was expected, repairs the input and goes on, and can build
// the tree.
//
//   rt::TreeBuilder tree;
//   rt::TableScanner scanner(tables.scanner, text);
//   rt::Outcome outcome = rt::Replay(tables, 0, text, limits, &tree).finish(scanner, result);
//   if (outcome != rt::Outcome::refused)
//     result.payload = tree.finish(text, tables.names);
#ifndef ANOA_RUNTIME_REPLAY_H
#define ANOA_RUNTIME_REPLAY_H

#include "recovery.h"
#include "shortcuts.h"

namespace anoa::rt {

/// A shift-reduce parser whose stacks share their entries. A Config is the index of a top entry.
///
/// The first entries are the committed stack. Each push since then has added one that points to the
/// entry below it, so they are also the record of moves from which `commit` builds the tree.
class ShiftReduce final : public Recognizer {
public:
  ShiftReduce(const Tables& tables, std::size_t entry, std::size_t most_entries, TreeBuilder* tree)
      : tables_(tables), most_entries_(most_entries), tree_(tree) {
    entries_.push({tables.initial[entry], none, 0, 0});
  }

  Config shift(Config config, std::uint32_t token) override {
    return token == end_token ? shift_end(config) : shift_once(config, token);
  }

  ANOA_NOINLINE Config shift_once(Config config, std::uint32_t token) {
    std::size_t count = entries_.size();
    Config top = config;
    for (std::size_t steps = 0; steps < usual_reductions; ++steps, ++work) {
      std::uint32_t action = tables_.action(entries_[top].state, token);
      if (!tables_.is_reduce(action))
        return end_shift(config, top, action, token, count);
      top = reduce(top, tables_.reduction(action), token, count);
      if (top == stack_overflow)
        return top;
    }
    return shift_after_long_run(config, top, token, count);
  }

  void rewind(Config config) override {
    ANOA_ASSERT(config + 1 >= committed_);
    entries_.truncate(std::size_t{config} + 1);
  }

  ANOA_NOINLINE Config commit(Config config, const TokenSlot* slot) override {
    Config unchanged = committed_;
    for (std::size_t i = committed_; i <= config; ++i) {
      Entry entry = entries_[i];
      // So its place on the committed stack holds no entry that is still to be read.
      ANOA_ASSERT(entry.depth != 0 && entry.depth <= i);
      if (tree_) {
        std::size_t first = entries_[entry.depth - 1].made;
        if (entry.made == none)
          slot = add_token(*tree_, slot, first);
        else if (entry.made == end_in_rule)
          slot = add_end_in_rule(*tree_, slot);
        else if (!tables_.is_marker(entry.made))
          add_rule(*tree_, entry.made, first);
        entry.made = static_cast<std::uint32_t>(tree_->size());
      }
      entry.below = entry.depth - 1;
      entries_[entry.depth] = entry;
      committed_ = entry.depth + 1;
      unchanged = entry.depth < unchanged ? entry.depth : unchanged;
    }
    without_error_rule_ = unchanged < without_error_rule_ ? unchanged : without_error_rule_;
    shortcuts_.forget_from(unchanged);
    while (!measured_.empty() && measured_.back().entry >= unchanged)
      measured_.pop();
    entries_.truncate(committed_);
    return committed_ - 1;
  }

private:
  struct Entry {
    std::uint32_t state;
    Config below;
    std::uint32_t depth;
    /// The machine that was reduced, or `none` for a token. Once committed, the size of the tree.
    std::uint32_t made;
  };

  /// How much of a handle is left at `place` in a committed entry, with `token` ahead.
  struct Measured {
    Config entry;
    std::uint32_t place;
    std::uint32_t token;
    std::size_t length;
  };

  /// Before a shift with more, the parser looks for circles and shortcuts.
  static constexpr std::size_t usual_reductions = 16;

  /// The `made` of an entry for `EOF`.
  static constexpr std::uint32_t end_in_rule = none - 1;

  /// It ends, since no grammar has a loop on `EOF` alone.
  ANOA_NOINLINE Config shift_end(Config top) {
    std::size_t count = entries_.size();
    while ((top = shift_once(top, end_token)) < stack_overflow) {
      if (tables_.accepts_in(entries_[top].state))
        return top;
      entries_[top].made = end_in_rule;
      ++work;
    }
    entries_.truncate(count);
    return top;
  }

  // In these, a shift of `token` began at `config`, when there were `count` entries.

  Config reduce(Config top, Reduction reduction, std::uint32_t token, std::size_t count) {
    Config below =
        pop(top, reduction.length != none ? reduction.length : measure(top, reduction, token));
    std::uint32_t state = entries_[tables_.is_marker(reduction.machine) ? top : below].state;
    return push(below, tables_.go_to(state, reduction.machine), reduction.machine, count);
  }

  /// `action` is a state to shift to, or 0.
  Config end_shift(Config config, Config top, std::uint32_t action, std::uint32_t token,
                   std::size_t count) {
    if (action != 0)
      return push(top, action, none, count);
    entries_.truncate(count);
    return token == error_token ? pop_to_error(config) : none;
  }

  struct Run {
    /// May be `stack_overflow`.
    Config top;
    std::uint32_t action;
    bool took_shortcut;
  };

  ANOA_NOINLINE Config shift_after_long_run(Config config, Config top, std::uint32_t token,
                                            std::size_t count) {
    std::size_t count_so_far = entries_.size(), earlier_work = work;
    shortcuts_.begin_run(token);
    Run run = finish_reductions(top, token, count, true);
    if (run.top == stack_overflow)
      return run.top;
    if (is_trial || run.action == 0) {
      // Work that is never repeated is linear in the input, and so needs no other bound.
      std::size_t saved = shortcuts_.keep_run();
      work = work - earlier_work > saved ? work - saved : earlier_work;
    } else if (tree_ && run.took_shortcut) {
      // The tree needs every move on record.
      entries_.truncate(count_so_far);
      run = finish_reductions(top, token, count, false);
    }
    return end_shift(config, run.top, run.action, token, count);
  }

  ANOA_NOINLINE Run finish_reductions(Config top, std::uint32_t token, std::size_t count,
                                      bool takes_shortcuts) {
    // Reductions alone can push more entries than there are states only by going in a circle.
    std::size_t highest = entries_[top].depth + tables_.state_count;
    Entry seen{none, none, none, none};
    bool took_shortcut = false;
    for (std::size_t steps = 1;; ++steps, ++work) {
      if (Entry entry = entries_[top]; takes_shortcuts && entry.below < committed_) {
        Shortcuts::Place to = shortcuts_.follow({entry.below, entry.state});
        if (to.below != entry.below) {
          took_shortcut = true;
          top = push(to.below, to.state, entry.made, count);
        }
      }
      std::uint32_t state = entries_[top].state, action = tables_.action(state, token);
      if (!tables_.is_reduce(action))
        return {top, action, took_shortcut};
      Reduction reduction = tables_.reduction(action);
      if (tables_.needs_lookahead(state) || reduction.length == none)
        shortcuts_.note_lookahead();
      top = reduce(top, reduction, token, count);
      if (top == stack_overflow)
        return {top, 0, took_shortcut};
      // Settled conflicts can leave a circle of reductions. It either grows the stack without end,
      // or comes back to one that it has seen (Brent's test).
      const Entry& pushed = entries_[top];
      if (pushed.depth > highest || (pushed.depth == seen.depth && pushed.state == seen.state))
        return {top, 0, took_shortcut};
      if (pushed.depth < seen.depth || (steps & (steps - 1)) == 0)
        seen = pushed;
    }
  }

  /// On overflow, only the first `count` entries stay.
  Config push(Config below, std::uint32_t state, std::uint32_t made, std::size_t count) {
    std::uint32_t depth = entries_[below].depth + 1;
    if (depth > most_entries_) {
      entries_.truncate(count);
      return stack_overflow;
    }
    entries_.push({state, below, depth, made});
    return static_cast<Config>(entries_.size() - 1);
  }

  /// On the committed stack, each entry lies just after the one below it.
  Config pop(Config top, std::size_t count) const {
    for (; count != 0 && top >= committed_; --count)
      top = entries_[top].below;
    ANOA_ASSERT(count <= top);
    return top - static_cast<Config>(count);
  }

  /// Follows a handle back. Trials would do that for each item of a long list, as when they ask for
  /// a soft token, so a trial notes how far it was from the first committed entry that it met.
  ANOA_NOINLINE std::size_t measure(Config top, Reduction reduction, std::uint32_t token) {
    Measured first{none, 0, token, 0};
    std::size_t length = 0, noted = measured_.size();
    std::uint32_t place = reduction.item;
    for (; place % 2 != 0; ++length, ++work, top = entries_[top].below) {
      if (first.entry == none && top < committed_)
        first = {top, place, token, length};
      while (noted != 0 && measured_[noted - 1].entry > top)
        --noted;
      for (std::size_t i = noted; i != 0 && measured_[i - 1].entry == top; --i) {
        if (measured_[i - 1].place == place && measured_[i - 1].token == token) {
          length += measured_[i - 1].length;
          measured_.slide(i, i - 1);
          return note(first, length);
        }
      }
      place = step_back(tables_, entries_[top].state, entries_[entries_[top].below].state, place,
                        token);
    }
    return note(first, length + place / 2);
  }

  /// `from.length` is still the way to its entry. Gives `length`, that of the whole handle.
  std::size_t note(Measured from, std::size_t length) {
    from.length = length - from.length;
    if (!is_trial || from.entry == none || from.length < Shortcuts::spacing)
      return length;
    std::size_t at = measured_.size();
    while (at != 0 && measured_[at - 1].entry > from.entry)
      --at;
    measured_.slide(at, at + 1);
    measured_[at] = from;
    return length;
  }

  /// Shifts the error token from the highest entry that can. It remembers a search that fails, so
  /// that many errors on a deep stack do not each go through all of it.
  ANOA_COLD Config pop_to_error(Config top) {
    Config searched = without_error_rule_;
    for (; top != none && top >= without_error_rule_; top = entries_[top].below, ++work) {
      searched = top < committed_ && top >= searched ? top + 1 : searched;
      std::uint32_t action = tables_.action(entries_[top].state, error_token);
      if (action != 0 && !tables_.is_reduce(action))
        return push(top, action, none, entries_.size());
    }
    without_error_rule_ = searched;
    return none;
  }

  const Tables& tables_;
  std::size_t most_entries_;
  TreeBuilder* tree_;
  Buffer<Entry> entries_;
  Shortcuts shortcuts_;
  /// In the order of their entries.
  Buffer<Measured> measured_;
  Config committed_ = 1;
  /// None of this many entries, at the bottom, can shift the error token.
  Config without_error_rule_ = 0;
};

class Replay {
public:
  /// `entry` counts the entry rules in declared order. `tree` is empty, or null if none is wanted.
  Replay(const Tables& tables, std::size_t entry, std::string_view text, const Limits& limits,
         TreeBuilder* tree = nullptr)
      : parser_(tables, entry, limits.stack, tree),
        recovery_(tables, parser_, text, limits, tree, tables.entry_rule[entry]) {}
  Replay(const Replay&) = delete;
  Replay& operator=(const Replay&) = delete;

  /// Takes the next lexemes, in memory that depends on the stack alone. It reports nothing: an
  /// error among them is left to `finish`.
  void advance(const Lexeme* first, const Lexeme* last) { recovery_.advance(first, last); }

  /// Parses the rest, adds the errors to `report` and sets its `incomplete` and `expected`.
  Outcome finish(TokenSource& source, Report& report) { return recovery_.finish(source, report); }

private:
  ShiftReduce parser_;
  Recovery recovery_;
};

} // namespace anoa::rt

#endif
