// Remembers where long runs of reductions end.
//
// In a right-recursive list every item is still on the stack, and a token that could end the list
// reduces them all. Recovery tries thousands of tokens at each error, so it would take the length
// of the list for each. The committed stack does not change meanwhile, so each run is made once:
// every so many entries, a shortcut says where it led.
#ifndef ANOA_RUNTIME_SHORTCUTS_H
#define ANOA_RUNTIME_SHORTCUTS_H

#include "window.h"

namespace anoa::rt {

class Shortcuts {
public:
  /// The committed stack up to `below`, with one entry on top.
  struct Place {
    Config below;
    std::uint32_t state;
  };

  /// The entries between two shortcuts.
  static constexpr std::uint32_t spacing = 32;

  void begin_run(std::uint32_t token) {
    token_ = token;
    latest_ = {none, none};
    passed_.truncate(settled_ = 0);
  }

  /// The run has come to `place`. Gives the furthest one that it is known to reach.
  Place follow(Place place) {
    bool is_checkpoint = latest_.below != none && are_apart(latest_, place);
    latest_ = place;
    if (!is_checkpoint)
      return place;
    if (const Shortcut* found = find(place)) {
      if (found->token != any_token)
        note_lookahead();
      return latest_ = found->to;
    }
    passed_.push({place, place});
    return place;
  }

  /// What the run does next depends on its token. Up to here it is the same for all.
  void note_lookahead() {
    for (; settled_ < passed_.size(); ++settled_)
      passed_[settled_].for_any_token = latest_;
  }

  /// Keeps what the run has found. Gives about how many steps need never be taken again.
  std::size_t keep_run() {
    note_lookahead();
    for (const Passed& passed : passed_) {
      if (are_apart(passed.place, passed.for_any_token))
        add(passed.place, any_token, passed.for_any_token);
      if (are_apart(passed.for_any_token, latest_))
        add(passed.place, token_, latest_);
    }
    return passed_.empty() ? 0 : (passed_.size() - 1) * spacing;
  }

  /// The committed stack has changed from this entry on.
  void forget_from(Config entry) {
    if (entry / spacing < first_.size())
      first_.truncate(entry / spacing);
    if (first_.empty())
      all_.truncate(0);
  }

private:
  static constexpr std::uint32_t any_token = none;

  struct Shortcut {
    Place from;
    std::uint32_t token;
    Place to;
    std::uint32_t next;
  };
  struct Passed {
    Place place;
    Place for_any_token;
  };

  static bool are_apart(Place a, Place b) { return a.below / spacing != b.below / spacing; }

  /// One for the run's own token was added later, and so comes first.
  const Shortcut* find(Place from) const {
    std::size_t stretch = from.below / spacing;
    for (std::uint32_t i = stretch < first_.size() ? first_[stretch] : none; i != none;) {
      const Shortcut& each = all_[i];
      if (each.from.below == from.below && each.from.state == from.state &&
          (each.token == token_ || each.token == any_token))
        return &each;
      i = each.next;
    }
    return nullptr;
  }

  void add(Place from, std::uint32_t token, Place to) {
    while (first_.size() <= from.below / spacing)
      first_.push(none);
    std::uint32_t& first = first_[from.below / spacing];
    all_.push({from, token, to, first});
    first = static_cast<std::uint32_t>(all_.size() - 1);
  }

  Buffer<Shortcut> all_;
  /// For each stretch of `spacing` entries, a list of those that start in it.
  Buffer<std::uint32_t> first_;

  // Of the run under way.
  std::uint32_t token_ = 0;
  Place latest_{none, none};
  /// The checkpoints that had no shortcut. The first `settled_` know their `for_any_token`.
  Buffer<Passed> passed_;
  std::size_t settled_ = 0;
};

} // namespace anoa::rt

#endif
