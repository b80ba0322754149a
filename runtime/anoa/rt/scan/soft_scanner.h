// The scanner of the runtime's parsers, for a grammar with soft tokens.
//
// What it finds depends on the parser, so a repair changes the tokens after it. It can therefore go
// on from any point that it has passed: a ScanPoint is a small value, and the stacks that it refers
// to are never changed.
//
// Actions still run once each, in the order of the text. What they did is kept, and done again when
// the same match comes up. Another match, in text that actions have passed, runs none.
#ifndef ANOA_RUNTIME_SOFT_SCANNER_H
#define ANOA_RUNTIME_SOFT_SCANNER_H

#include "layout.h"
#include "scan_state.h"
#include "soft.h"

namespace anoa::rt {

struct ActionRunner {
  /// Runs the action of `pattern` on this match, and says whether it has one.
  virtual bool run_action(std::uint32_t pattern, std::size_t begin, std::size_t end) = 0;

protected:
  ~ActionRunner() = default;
};

class SoftScanner final : public TokenSource, public ContextSource {
public:
  SoftScanner(const CommonTables& tables, std::string_view text)
      : tables_(tables), matcher_(tables.scanner, text), soft_(tables.soft, text),
        layout_(tables.scanner, text), size_(text.size()) {
    layout_.keep_blocks();
    start.layout = layout_.point;
    start.offset = first_offset(tables.scanner, text);
    point_ = start;
    modes_.push({0, none, {}});
  }

  /// `runner` has already run the actions of the matches before `offset`. It adds to `edits`.
  void use_actions(ActionRunner& runner, EditLog& edits, std::size_t offset) {
    runner_ = &runner;
    log_ = &edits;
    run_until_ = offset;
  }

  Lexeme next() override { return read(point_, nullptr, 0); }
  ContextSource* in_context() override { return this; }

  ANOA_NOINLINE Lexeme read(ScanPoint& at, NextTokens* next, std::size_t until) override {
    if (!tables_.scanner.layout.is_used())
      return scan(at, next, until, everywhere);
    if (at.own_line == none && at.offset >= own_lines_from_ && at.layout.held.kind == none)
      at.own_line = static_cast<std::uint32_t>(find(own_lines_, at.offset) - own_lines_.begin());
    if (at.own_line != none)
      return read_with_own_lines(at, next, until);
    layout_.point = at.layout;
    Lexeme found = layout_.next(
        [&] { return scan(at, next, until, layout_.point.is_in_line ? everywhere : 0); });
    at.layout = layout_.point;
    return found;
  }

  ANOA_COLD void replace_lines(const Buffer<Lexeme>& lines, std::size_t offset) override {
    for (const Lexeme& line : lines)
      own_lines_.push(line);
    own_lines_from_ = offset;
  }

private:
  struct Pushed {
    std::uint32_t mode;
    std::uint32_t below;
    Lexeme opener;
  };
  /// An edit that the action of a match has made.
  struct Done {
    std::size_t begin;
    std::uint32_t pattern;
    Edit edit;
  };
  struct Unmatched {
    std::size_t begin;
    std::uint32_t mode;
    std::uint32_t outer;
    std::size_t end;
  };

  /// The first of `sorted` that begins at `begin` or later.
  template <class T> static const T* find(const Buffer<T>& sorted, std::size_t begin) {
    const T *low = sorted.begin(), *high = sorted.end();
    while (low != high) {
      const T* middle = low + (high - low) / 2;
      if (middle->begin < begin)
        low = middle + 1;
      else
        high = middle;
    }
    return low;
  }

  /// The next token that the patterns make. A soft one from `waits_from` on is left `undecided`.
  ANOA_NOINLINE Lexeme scan(ScanPoint& at, NextTokens* next, std::size_t until,
                            std::size_t waits_from) {
    for (std::size_t joined = at.offset; at.queued == at.queue_end;) {
      if (at.offset == size_)
        return at_end_of_input(at);
      std::size_t begin = at.offset;
      std::uint32_t mode = modes_[at.modes].mode;
      Match match = matcher_.match(mode, begin, &tables_.soft);
      auto is_refused = [&] {
        std::uint32_t token = matcher_.token_of(match);
        return begin < until && tables_.soft.has(token) && !next->has(token);
      };
      if (begin >= waits_from && tables_.soft.has(matcher_.token_of(match)))
        return {undecided, begin, begin};
      if (match.is_deferred && !is_refused())
        match = matcher_.match(mode, begin);
      if (is_refused()) {
        std::size_t end = match.pattern != none ? match.end : match.unclosed.end;
        match = soft_.match_instead(mode, begin, matcher_.token_of(match), *next);
        matcher_.remember_match(mode, begin, match.end, end);
      }
      if (match.pattern == none)
        return pass_unmatched(at);
      bool is_more = false;
      Lexeme lexeme = take(at, match, is_more);
      if (!is_more)
        lexeme.begin = std::exchange(joined, at.offset);
      if (lexeme.kind != end_token && at.queued == at.queue_end)
        return lexeme;
      if (lexeme.kind != end_token)
        enqueue(at, lexeme);
    }
    return queue_[at.queued++];
  }

  ANOA_COLD Lexeme read_with_own_lines(ScanPoint& at, NextTokens* next, std::size_t until) {
    auto next_line = [&] {
      return at.own_line < own_lines_.size() ? own_lines_[at.own_line].begin : everywhere;
    };
    for (Lexeme& held = at.layout.held;; held.kind = none) {
      while (held.kind == none || held.kind == tables_.scanner.layout.newline)
        held = scan(at, next, until, next_line());
      if (next_line() < held.begin + !is_cut_off(held))
        return own_lines_[at.own_line++];
      if (held.kind == undecided)
        continue;
      while (next_line() < held.end)
        ++at.own_line;
      return std::exchange(held, {none, 0, 0});
    }
  }

  /// Moves `at` past the match. The lexeme's kind is `end_token` for text to skip.
  Lexeme take(ScanPoint& at, const Match& match, bool& is_more) {
    Lexeme lexeme{tables_.scanner.token[match.pattern], at.offset, match.end};
    tables_.scanner.for_each_switch(match.pattern, [&](ModeSwitch change) {
      if (change.kind == ModeSwitch::replace)
        add_mode(at, {change.mode, modes_[at.modes].below, modes_[at.modes].opener});
      else if (change.kind == ModeSwitch::more)
        is_more = true;
      else if (change.kind != ModeSwitch::keep)
        apply(at, lexeme, {change.kind == ModeSwitch::push ? Edit::push : Edit::pop, change.mode});
    });
    if (runner_) {
      run_action(match.pattern, at.offset, match.end);
      for (const Done* done = find(done_, at.offset);
           done != done_.end() && done->begin == at.offset && done->pattern == match.pattern;
           ++done)
        apply(at, lexeme, done->edit);
    }
    at.offset = lexeme.end;
    return lexeme;
  }

  void run_action(std::uint32_t pattern, std::size_t begin, std::size_t end) {
    if (begin < done_until_ || (begin >= run_until_ && !runner_->run_action(pattern, begin, end)))
      return;
    done_until_ = begin + 1;
    for (Edit edit{}; log_->take(begin, edit);)
      done_.push({begin, pattern, edit});
  }

  void apply(ScanPoint& at, Lexeme& lexeme, Edit edit) {
    auto number = static_cast<std::uint32_t>(edit.argument);
    switch (edit.kind) {
    case Edit::become: lexeme.kind = number; break;
    case Edit::emit: enqueue(at, {number, lexeme.begin, lexeme.begin}); break;
    case Edit::take: lexeme.end += edit.argument; break;
    case Edit::give_back: lexeme.end -= edit.argument; break;
    case Edit::push: add_mode(at, {number, at.modes, lexeme}); break;
    case Edit::pop: at.modes = is_first(at.modes) ? at.modes : modes_[at.modes].below; break;
    }
  }

  bool is_first(std::uint32_t entry) const { return modes_[entry].below == none; }
  void add_mode(ScanPoint& at, const Pushed& top) {
    at.modes = static_cast<std::uint32_t>(modes_.size());
    modes_.push(top);
  }

  void enqueue(ScanPoint& at, Lexeme lexeme) {
    if (at.queued == at.queue_end)
      at.queued = static_cast<std::uint32_t>(queue_.size());
    queue_.push(lexeme);
    at.queue_end = static_cast<std::uint32_t>(queue_.size());
  }

  ANOA_COLD Lexeme pass_unmatched(ScanPoint& at) {
    std::size_t begin = at.offset;
    Pushed top = modes_[at.modes];
    // With nothing in its place, a refused token is still a token, and a repair may make it fit.
    if (Match refused = matcher_.match(top.mode, begin); refused.pattern != none)
      return {matcher_.token_of(refused), begin, at.offset = refused.end};
    bool may_leave = !is_first(at.modes) && top.opener.kind != end_token;
    at.offset = unmatched_end(top.mode, may_leave ? modes_[top.below].mode : none, begin);
    if (at.offset == begin)
      at.modes = top.below;
    return {no_match, begin, at.offset};
  }

  /// The matcher looks for a flaw only once in any text, so its answer is kept.
  std::size_t unmatched_end(std::uint32_t mode, std::uint32_t outer, std::size_t begin) {
    const Unmatched* known = find(unmatched_, begin);
    if (known != unmatched_.end() && known->begin == begin && known->mode == mode &&
        known->outer == outer)
      return known->end;
    std::size_t end = matcher_.unmatched_end(mode, outer, begin);
    if (known == unmatched_.end())
      unmatched_.push({begin, mode, outer, end});
    return end;
  }

  ANOA_COLD Lexeme at_end_of_input(ScanPoint& at) const {
    Lexeme last{end_token, size_, size_};
    for (; !is_first(at.modes); at.modes = modes_[at.modes].below)
      if (const Lexeme& opener = modes_[at.modes].opener; opener.kind == end_token)
        last = {unclosed_mode, opener.begin, opener.end};
    return last;
  }

  const CommonTables& tables_;
  Matcher matcher_;
  SoftMatcher soft_;
  Layout layout_;
  std::size_t size_;
  /// That of `next`.
  ScanPoint point_;
  /// All stacks of modes, which share their entries.
  Buffer<Pushed> modes_;
  Buffer<Lexeme> queue_;
  Buffer<Unmatched> unmatched_;
  Buffer<Lexeme> own_lines_;
  std::size_t own_lines_from_ = everywhere;

  ActionRunner* runner_ = nullptr;
  EditLog* log_ = nullptr;
  Buffer<Done> done_;
  /// The actions of the matches that begin before these were run by another scanner, and are in
  /// `done_`.
  std::size_t run_until_ = 0;
  std::size_t done_until_ = 0;
};

} // namespace anoa::rt

#endif
