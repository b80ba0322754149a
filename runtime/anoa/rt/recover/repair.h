// The search for a repair: tokens to delete and insert, at the error or a little before it (Burke
// and Fisher, "A practical method for LR and LL syntactic error diagnosis and recovery").
//
// Each token deleted or inserted costs 1. Candidates are tried in order of cost, and judged by how
// far the parse then gets. The cheapest wins, unless it runs into another error that a slightly
// dearer one avoids. Past a fixed number of steps, a repair only grows by deleting more, which
// consumes input; so all repairs together take linear time.
#ifndef ANOA_RUNTIME_REPAIR_H
#define ANOA_RUNTIME_REPAIR_H

#include "window.h"

namespace anoa::rt {

struct Insertion {
  std::uint32_t token;
  Config after;
};

struct Repair {
  /// The slot where it starts.
  std::size_t at = 0;
  std::size_t deleted = 0;
  Buffer<Insertion> inserted;

  /// 0 if there is no repair.
  std::size_t cost() const { return deleted + inserted.size(); }
};

/// Examines one error, at the window's next slot. The parser must be rewound afterwards.
class RepairSearch {
public:
  /// `credit` is the work that searches may yet do. Each step adds a constant to it, so it runs
  /// out only if single steps are slow, as they can be on a very deep stack.
  ANOA_COLD RepairSearch(Window& window, std::ptrdiff_t& credit)
      : window_(window), hints_(window.common.hints), credit_(credit), error_(window.at),
        newest_(window.config), kept_(window.match_brackets(window.at, opened_)) {}

  ANOA_COLD Config step(Config config, std::uint32_t token) {
    std::size_t work = window_.parser.work;
    Config next = window_.shift(config, token);
    credit_ += static_cast<std::ptrdiff_t>(window_.parser.ample_work + work - window_.parser.work);
    --steps_;
    return next >= stack_overflow ? none : newest_ = next;
  }

  ANOA_COLD bool can_shift(Config config, std::uint32_t token) {
    Config keep = newest_;
    bool fits = step(config, token) != none;
    rewind(keep);
    return fits;
  }

  /// The open bracket that is `depth` out from the innermost, or else the end token.
  ANOA_COLD Lexeme open_bracket(std::size_t depth) const {
    if (depth < opened_.size())
      return opened_[opened_.size() - 1 - depth];
    depth -= opened_.size();
    return depth < kept_ ? window_.brackets[kept_ - 1 - depth] : Lexeme{};
  }

  ANOA_COLD bool is_forgettable(std::uint32_t token) const {
    for (std::uint32_t i = 0; i < hints_.forgettable_count; ++i)
      if (hints_.insertable[i] == token)
        return true;
    return false;
  }

  ANOA_COLD void search() {
    // The tokens that can be deleted, as far as they have been read.
    std::size_t left = 0;
    for (std::size_t cost = 1; cost <= most_cost_ && reach_ != far && credit_ > 0; ++cost) {
      left += window_.peek(error_ + left).kind != end_token;
      if (cost == 1)
        steps_ = step_budget;
      if (cost == 2)
        find_way_out(left == 0);
      if (cost > left + most_closing) {
        aim(error_, left);
        if (!way_out_.empty())
          consider(way_out_.back().after, way_out_.begin(), way_out_.size());
        break;
      }
      try_cost(cost, left);
    }
  }

  Repair best;

private:
  /// A repair that lets this many tokens parse is as good as any.
  static constexpr std::size_t horizon = 250;
  static constexpr std::size_t far = static_cast<std::size_t>(-1);
  /// For trying every sequence of two or three insertions.
  static constexpr std::ptrdiff_t step_budget = 10000;
  static constexpr std::size_t most_inserted = 3;
  /// Insertions that close open brackets, except at the end of the input.
  static constexpr std::size_t most_closing = 24;

  void rewind(Config config) { window_.parser.rewind(newest_ = config); }
  void aim(std::size_t at, std::size_t deleted) {
    at_ = at;
    deleted_ = deleted;
  }

  ANOA_COLD void try_cost(std::size_t cost, std::size_t left) {
    for (std::size_t count = 0; count <= cost && count <= most_closing; ++count) {
      if (cost - count > left)
        continue;
      aim(error_, cost - count);
      if (count > 1 && count <= way_out_.size())
        consider(way_out_[count - 1].after, way_out_.begin(), count);
      if (count <= 1 || (count <= most_inserted && deleted_ <= most_inserted))
        insert(window_.config, count, none);
    }
    // Before the error, one token is deleted, inserted or replaced.
    for (std::size_t at = error_; cost <= 2 && at > window_.untouched;) {
      if (error_ - --at > Window::look_back)
        break;
      for (std::size_t count = cost - 1; count <= 1; ++count) {
        aim(at, cost - count);
        insert(window_.slots[at].before, count, none);
      }
    }
  }

  /// Tries every way to insert `count` more tokens. Without a `goal` each is a candidate. With one,
  /// it stops at the first that the goal can follow, and leaves that in `trial_`.
  ANOA_COLD bool insert(Config config, std::size_t count, std::uint32_t goal) {
    if (count == 0) {
      if (goal != none)
        return can_shift(config, goal);
      consider(config, trial_.begin(), trial_.size());
      return false;
    }
    Config keep = newest_;
    for (std::uint32_t i = 0; i < hints_.insertable_count && credit_ > 0; ++i) {
      if (count > 1 && steps_ < 0)
        break;
      std::uint32_t token = hints_.insertable[i];
      Config next = step(config, token);
      if (next == none)
        continue;
      trial_.push({token, next});
      if (insert(next, count - 1, goal))
        return true;
      trial_.pop();
      rewind(keep);
    }
    return false;
  }

  /// Finds tokens that close the open brackets one by one and then end the input, as far as it can.
  ANOA_COLD void find_way_out(bool is_at_end) {
    Config config = window_.config;
    for (std::size_t depth = 0; is_at_end || trial_.size() < most_closing; ++depth) {
      std::uint32_t goal = hints_.closer[open_bracket(depth).kind];
      std::size_t count = 0;
      for (steps_ = step_budget; count <= most_inserted && !insert(config, count, goal);)
        ++count;
      if (count > most_inserted || goal == end_token)
        break;
      config = step(trial_.empty() ? config : trial_.back().after, goal);
      trial_.push({goal, config});
    }
    way_out_ = static_cast<Buffer<Insertion>&&>(trial_);
    trial_.truncate(0);
    steps_ = step_budget;
  }

  /// Parses on from `config`, which is the parser after the insertions.
  ANOA_COLD void consider(Config config, const Insertion* inserted, std::size_t count) {
    // Among equals: near the error; then a forgotten separator, then a deletion, then the rest.
    std::size_t rank = 3 * (error_ - at_) + (count == 0 ? 1 : 0);
    if (count != 0 && (deleted_ != 0 || !is_forgettable(inserted[0].token)))
      rank += 2;
    if (reach_ == far && rank >= rank_)
      return;

    std::size_t reach = at_ + deleted_, start = reach > error_ ? reach : error_;
    Config keep = newest_;
    while (reach != far) {
      std::uint32_t token = window_.peek(reach).kind;
      config = step(config, token);
      if (config == none)
        break;
      reach = token == end_token || reach == start + horizon ? far : reach + 1;
    }
    rewind(keep);

    std::size_t cost = count + deleted_;
    if (reach < start + (cost <= 2 ? 1 : 3))
      return;
    if (best.cost() == 0)
      most_cost_ = cost + (reach > start + 1 ? 2 : 3);
    else if (cost > best.cost() ? reach < reach_ + 3
             : reach == reach_  ? rank >= rank_
                                : reach < reach_)
      return;
    // Text that is no token is an error of its own, which a dearer repair must not swallow.
    if (reach != far && window_.peek(reach).kind == no_match)
      most_cost_ = cost;
    reach_ = reach;
    rank_ = rank;
    best.at = at_;
    best.deleted = deleted_;
    best.inserted.truncate(0);
    for (std::size_t i = 0; i < count; ++i)
      best.inserted.push(inserted[i]);
  }

  Window& window_;
  const Hints& hints_;
  std::ptrdiff_t& credit_;
  std::size_t error_;
  Config newest_;
  std::ptrdiff_t steps_ = 0;
  /// The open brackets: the first `kept_` of the window's, then `opened_`.
  Buffer<Lexeme> opened_;
  std::size_t kept_;
  Buffer<Insertion> way_out_;

  /// The candidate being made.
  std::size_t at_ = 0;
  std::size_t deleted_ = 0;
  Buffer<Insertion> trial_;

  /// Of the best so far: the slot at which the parse fails again, and its place among equals.
  std::size_t reach_ = 0;
  std::size_t rank_ = 0;
  std::size_t most_cost_ = far;
};

} // namespace anoa::rt

#endif
