// The search for a repair: tokens to delete and insert, at the error or a little before it (Burke
// and Fisher, "A practical method for LR and LL syntactic error diagnosis and recovery").
//
// Each token deleted or inserted costs 1. Candidates are tried in order of cost, and judged by how
// far the parse then gets. The cheapest wins, unless it runs into another error that a slightly
// costlier one avoids. Past a fixed number of steps, a repair only grows by deleting more, which
// consumes input; so all repairs together take linear time.
//
//   f(a b);      at `b`: inserting ',' and deleting `b` both cost 1 and reach the end.
//                The comma wins, because people forget separators more often than they add words.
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

  /// A shift that is charged to the search. Gives `none` for an overflow too.
  ANOA_COLD Config step(Config config, std::uint32_t token) {
    std::size_t work = window_.parser.work;
    window_.parser.is_trial = true;
    Config next = window_.shift(config, token);
    window_.parser.is_trial = false;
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

  /// Whether `config` can take the text at `slot`, which has been read.
  ANOA_COLD bool can_go_on(Config config, std::size_t slot) {
    if (!window_.context)
      return can_shift(config, window_.peek(slot).kind);
    ScanPoint point = window_.points[slot];
    return can_shift(config, scan(point, config).kind);
  }

  /// The open bracket that is `depth` out from the innermost, or else the end token.
  ANOA_COLD Lexeme open_bracket(std::size_t depth) const {
    if (depth < opened_.size())
      return opened_[opened_.size() - 1 - depth];
    depth -= opened_.size();
    return depth < kept_ ? window_.brackets[kept_ - 1 - depth] : Lexeme{};
  }

  /// Whether it is a closing bracket or a separator.
  ANOA_COLD bool is_forgettable(std::uint32_t token) const {
    for (std::uint32_t i = 0; i < hints_.forgettable_count; ++i)
      if (hints_.insertable[i] == token)
        return true;
    return false;
  }

  /// Whether the parse would get well past the error with `first`, and then `second` if there is
  /// one, in place of the token at `slot`.
  ANOA_COLD bool is_cured_by(std::size_t slot, std::uint32_t first, std::uint32_t second = none) {
    Config keep = newest_;
    Config config = step(slot == error_ ? window_.config : window_.slots[slot].before, first);
    if (config != none && second != none)
      config = step(config, second);
    bool is_cured = config != none && find_reach(config, slot + 1, error_ + convincing - 1) == far;
    rewind(keep);
    return is_cured;
  }

  /// Sets `best`, unless there is no repair.
  ANOA_COLD void search() {
    // The tokens that can be deleted, as far as they have been read.
    std::size_t left = 0;
    for (std::size_t cost = 1; cost <= most_cost_ && reach_ != far && credit_ > 0; ++cost) {
      left += window_.peek(error_ + left).kind != end_token;
      if (cost == 1)
        steps_ = step_budget;
      if (cost == 2)
        find_closing(left == 0);
      if (cost > left + most_closing) {
        // The input has run out. All that is left is to drop the rest and close every bracket.
        aim(error_, left);
        if (!closing_.empty())
          consider(closing_.back().after, closing_.begin(), closing_.size());
        break;
      }
      try_cost(cost, left);
    }
  }

  Repair best;

private:
  /// A repair that lets this many tokens parse is as good as any.
  static constexpr std::size_t horizon = 250;
  /// The reach of such a repair.
  static constexpr std::size_t far = static_cast<std::size_t>(-1);
  /// For trying every sequence of two or three insertions.
  static constexpr std::ptrdiff_t step_budget = 10000;
  static constexpr std::size_t most_inserted = 3;
  /// Insertions that close open brackets, except at the end of the input.
  static constexpr std::size_t most_closing = 24;
  /// Deleting, inserting or replacing one token costs at most this.
  static constexpr std::size_t single_edit = 2;
  /// Almost any tokens can be made to fit for one or two more. So a repair of more than a single
  /// edit must let this many parse, and a costlier repair must get this much further.
  static constexpr std::size_t convincing = 3;
  /// How much costlier than the first repair a better one may be; 1 more if that got just one token
  /// further.
  static constexpr std::size_t extra_cost = 2;
  /// What decides between repairs of equal cost and reach at one slot, the likeliest mistake first.
  enum Mistake : std::size_t { forgotten_token, extra_token, other_mistake, mistake_count };

  /// So many bytes of text take about as long to scan as one unit of a parser's work.
  static constexpr std::size_t bytes_per_work = 8;

  /// With soft tokens, each candidate scans the text after it by itself.
  ANOA_COLD Lexeme scan(ScanPoint& point, Config config) {
    struct Trials final : NextTokens {
      Trials(RepairSearch& owner, Config from) : search(owner), before(from) {}
      bool has(std::uint32_t token) override { return search.can_shift(before, token); }
      RepairSearch& search;
      Config before;
    } next(*this, config);
    std::size_t begin = point.offset;
    Lexeme lexeme = window_.context->read(point, &next, ContextSource::everywhere);
    credit_ -= static_cast<std::ptrdiff_t>((point.offset - begin) / bytes_per_work);
    return lexeme;
  }

  /// A candidate's tokens need not be those of the window, so where its `lexeme` lies decides
  /// whether it has passed the error.
  std::size_t slot_after(std::size_t slot, const Lexeme& lexeme) const {
    if (lexeme.begin < window_.slots[error_].lexeme.begin)
      return slot < error_ ? slot + 1 : slot;
    return (slot < error_ && lexeme.begin != lexeme.end ? error_ : slot) + 1;
  }

  void rewind(Config config) { window_.parser.rewind(newest_ = config); }
  /// The next candidates start at slot `at`, and delete so many tokens.
  void aim(std::size_t at, std::size_t deleted) {
    at_ = at;
    deleted_ = deleted;
  }

  /// Tries the repairs of exactly this cost that delete at most `left` tokens.
  ANOA_COLD void try_cost(std::size_t cost, std::size_t left) {
    for (std::size_t count = 0; count <= cost && count <= most_closing; ++count) {
      if (cost - count > left)
        continue;
      aim(error_, cost - count);
      if (count > 1 && count <= closing_.size())
        consider(closing_[count - 1].after, closing_.begin(), count);
      if (count <= 1 || (count <= most_inserted && deleted_ <= most_inserted))
        insert(window_.config, count, none);
    }
    // Before the error, one token is deleted, inserted or replaced.
    for (std::size_t at = error_; cost <= single_edit && at > window_.untouched;) {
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
  ANOA_COLD void find_closing(bool is_at_end) {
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
    closing_ = static_cast<Buffer<Insertion>&&>(trial_);
    trial_.truncate(0);
    steps_ = step_budget;
  }

  /// The lower, the likelier: by the distance from the error, and then by the mistake.
  std::size_t rank_of(const Insertion* inserted, std::size_t count) const {
    Mistake mistake = count == 0                                           ? extra_token
                      : deleted_ == 0 && is_forgettable(inserted[0].token) ? forgotten_token
                                                                           : other_mistake;
    return mistake_count * (error_ - at_) + mistake;
  }

  /// Parses on from `config` at `slot`. Gives the slot where that fails, or `far` after `last`.
  ANOA_COLD std::size_t find_reach(Config config, std::size_t slot, std::size_t last) {
    Config keep = newest_;
    bool rescans = window_.context != nullptr;
    for (ScanPoint point = rescans ? window_.points[slot] : ScanPoint(); slot != far;) {
      Lexeme lexeme = rescans ? scan(point, config) : window_.peek(slot);
      config = step(config, lexeme.kind);
      stopped_at_ = lexeme.kind;
      if (config == none)
        break;
      slot = lexeme.kind == end_token || slot == last ? far
             : rescans                                ? slot_after(slot, lexeme)
                                                      : slot + 1;
    }
    rewind(keep);
    return slot;
  }

  bool beats_best(std::size_t cost, std::size_t reach, std::size_t rank) const {
    if (cost > best.cost())
      return reach >= reach_ + convincing;
    return reach == reach_ ? rank < rank_ : reach > reach_;
  }

  /// Keeps the candidate if it is the best so far. `config` is the parser after its insertions.
  ANOA_COLD void consider(Config config, const Insertion* inserted, std::size_t count) {
    std::size_t rank = rank_of(inserted, count);
    if (reach_ == far && rank >= rank_)
      return;

    // Progress counts from the error, or from the end of a deletion that goes beyond it.
    std::size_t next = at_ + deleted_, start = next > error_ ? next : error_;
    std::size_t reach = find_reach(config, next, start + horizon), cost = count + deleted_;
    if (reach < start + (cost <= single_edit ? 1 : convincing))
      return;
    if (best.cost() == 0)
      most_cost_ = cost + extra_cost + (reach > start + 1 ? 0 : 1);
    else if (!beats_best(cost, reach, rank))
      return;
    // Text that is no token is an error of its own, which a costlier repair must not swallow.
    if (reach != far && stopped_at_ == no_match)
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
  /// The last Config that is still needed. Rewinding to it frees what a trial has made.
  Config newest_;
  std::ptrdiff_t steps_ = 0;
  /// The open brackets: the first `kept_` of the window's, then `opened_`.
  Buffer<Lexeme> opened_;
  std::size_t kept_;
  /// What `find_closing` has found.
  Buffer<Insertion> closing_;

  /// The candidate being made.
  std::size_t at_ = 0;
  std::size_t deleted_ = 0;
  Buffer<Insertion> trial_;
  /// The last token that `find_reach` tried.
  std::uint32_t stopped_at_ = end_token;

  /// Of the best so far: the slot at which the parse fails again, and its place among equals.
  std::size_t reach_ = 0;
  std::size_t rank_ = 0;
  std::size_t most_cost_ = far;
};

} // namespace anoa::rt

#endif
