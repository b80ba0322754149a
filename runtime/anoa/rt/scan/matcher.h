// Scanning from tables.
//
// Longest match can read far and then back up: with patterns `a` and `a+b`, each `a` of a long run
// reads all the rest. So the matcher remembers where a state led to nothing, and takes linear time
// over any input (Reps, "Maximal-munch tokenization in linear time").
#ifndef ANOA_RUNTIME_MATCHER_H
#define ANOA_RUNTIME_MATCHER_H

#include "../parse/tables.h"
#include "../support/check.h"
#include "../support/text.h"
#include "context.h"

namespace anoa::rt {

/// A string or comment that starts well and does not end well.
struct Flaw {
  /// `none` if the text does not look like that.
  std::uint32_t pattern;
  /// The first character that does not belong, or the size of the text.
  std::size_t at;
  /// Where to go on scanning.
  std::size_t end;
};

struct Match {
  /// `none` if nothing matches. A match is never empty.
  std::uint32_t pattern;
  /// Where the match ends; without one, where it would have begun.
  std::size_t end;
  /// The first byte that no pattern could go on with, or the size of the text.
  std::size_t looked;
  /// Nothing matches because of this delimited text, which has no closer.
  Flaw unclosed{none, 0, 0};
};

/// Looks for a flaw in what starts at `offset`, reading as far as the automaton runs.
ANOA_COLD inline Flaw find_flaw_in_body(const ScannerTables& tables, std::string_view text,
                                        std::uint32_t mode, std::size_t offset) {
  Flaw flaw{none, offset, offset};
  std::uint32_t state = tables.start[mode], body = 0;
  for (std::size_t at = offset, whole = offset;;) {
    std::uint32_t next = at < text.size() ? tables.next(state, text[at]) : 0;
    if (next != 0) {
      state = next;
      ++at;
      whole = !tables.is_utf8 || (text[at - 1] & 0x80) == 0 || tables.inside[state] ? at : whole;
      body = tables.accepts[state] != 0 ? 0 : tables.inside[state] != 0 ? state : body;
      continue;
    }
    flaw.end = at;
    if (body == 0)
      return flaw;
    if (flaw.pattern == none) {
      flaw.pattern = tables.inside[body] - 1;
      flaw.at = whole;
    }
    if (at == text.size() || text[at] == '\n' || text[at] == '\r')
      return flaw;
    // Drop a bad character, or a bad escape up to the character that shows it.
    if (state == body)
      ++at;
    state = body;
  }
}

inline std::size_t first_offset(const ScannerTables& tables, std::string_view text);

/// Costs nothing to construct. The tables and the text must outlive it.
class Matcher {
public:
  Matcher(const ScannerTables& tables, std::string_view text)
      : tables_(tables), text_(text), contexts_(tables, text) {}

  const ScannerTables& tables() const { return tables_; }

  /// The longest match at `offset`.
  Match match(std::uint32_t mode, std::size_t offset) {
    ANOA_ASSERT(mode < tables_.mode_count && offset <= text_.size());
    return tables_.contexts.empty() ? run<false>(mode, offset) : run<true>(mode, offset);
  }

  /// The longest match from `begin` to `end` was refused, and scanning goes on at `next`. The
  /// matches that begin in between need not read all of it again.
  ANOA_NOINLINE void remember_match(std::uint32_t mode, std::size_t begin, std::size_t next,
                                    std::size_t end) {
    if (end <= next + 2 * ScanMemo::stride || !tables_.contexts.empty())
      return;
    std::uint32_t pattern = match(mode, begin).pattern, state = tables_.start[mode];
    std::size_t outcome = refused_bit | refused_.size();
    for (std::size_t at = begin; at < end && !failures_.find(key(state, Attempt()), at);
         state = tables_.next(state, text_[at++])) {
      if (at % ScanMemo::stride != 0)
        continue;
      if (outcome == (refused_bit | refused_.size()))
        refused_.push({pattern, end, end});
      failures_.add(key(state, Attempt()), at, outcome);
    }
  }

  /// The token of a match, or of the delimited text that it found unclosed, or else 0.
  std::uint32_t token_of(const Match& match) const {
    std::uint32_t pattern = match.pattern != none ? match.pattern : match.unclosed.pattern;
    return pattern != none ? tables_.token[pattern] : 0;
  }

  /// Where to go on when nothing matches at `offset`: after a flawed string or comment, or else
  /// where something could start.
  ANOA_COLD std::size_t unmatched_end(std::uint32_t mode, std::size_t offset) {
    ANOA_ASSERT(offset < text_.size());
    if (!tables_.contexts.empty())
      if (Flaw flaw = match(mode, offset).unclosed; flaw.pattern != none)
        return flaw.end;
    // A search for a flaw that finds none consumes nothing, so its text is not searched again.
    if (offset >= flawless_end_) {
      Flaw flaw = find_flaw_in_body(tables_, text_, mode, offset);
      if (flaw.pattern != none)
        return flaw.end;
      flawless_end_ = flaw.end;
    }
    while ((offset += decode(text_, offset).length) < text_.size()) {
      // A word stays in one piece, though a keyword may start as one of its letters does.
      Match next = match(mode, offset);
      bool is_letter = (text_[offset] | 0x20) >= 'a' && (text_[offset] | 0x20) <= 'z';
      if (next.pattern != none || next.unclosed.pattern != none ||
          (next.looked > offset && !is_letter))
        break;
    }
    return offset;
  }

private:
  /// Where a match begins, and the longest opening of a delimited text that has been seen there.
  struct Attempt {
    std::uint32_t place = PatternContext::anywhere;
    std::uint32_t opened = none;
    std::size_t opening_end = 0;
  };

  static constexpr std::size_t refused_bit = ~(static_cast<std::size_t>(-1) >> 1);

  template <bool HasContexts> ANOA_NOINLINE Match run(std::uint32_t mode, std::size_t offset) {
    Match best{none, offset, offset};
    Attempt attempt;
    std::uint32_t state = tables_.start[mode];
    if constexpr (HasContexts) {
      contexts_.pass(offset);
      attempt.place = place_of(offset);
      state = after_cuts(state, attempt, offset);
    }
    // Nothing has been accepted since this state and offset.
    std::uint32_t last_state = state;
    std::size_t last = offset, at = offset;
    for (; at < text_.size(); best.looked = ++at) {
      if (const std::size_t* looked = failures_.find(key(state, attempt), at)) {
        if ((*looked & refused_bit) != 0)
          return refused_[*looked & ~refused_bit];
        best.looked = *looked;
        break;
      }
      state = tables_.next(state, text_[at]);
      if (state == 0)
        break;
      if (tables_.accepts[state] == 0)
        continue;
      std::uint32_t pattern = tables_.accepts[state] - 1;
      if (HasContexts && tables_.test_start[state] != tables_.test_start[state + 1]) {
        pattern = decide(state, attempt, at + 1);
        state = after_cuts(state, attempt, at + 1);
        if (pattern == none && attempt.opening_end != at + 1)
          continue;
      }
      last_state = state;
      last = at + 1;
      if (pattern != none) {
        best.pattern = pattern;
        best.end = last;
      }
    }
    if (at - last > ScanMemo::stride)
      remember(last_state, attempt, last, at, best.looked);
    if (HasContexts && attempt.opened != none)
      close(attempt, offset, best);
    return best;
  }

  /// Anchors make what a state leads to depend on where the match began.
  static std::uint32_t key(std::uint32_t state, const Attempt& attempt) {
    return state * PatternContext::place_count + attempt.place;
  }

  ANOA_COLD void remember(std::uint32_t state, const Attempt& attempt, std::size_t from,
                          std::size_t stop, std::size_t looked) {
    failures_.pass(from);
    for (std::size_t at = from; at < stop; state = tables_.next(state, text_[at++]))
      if (at % ScanMemo::stride == 0)
        failures_.add(key(state, attempt), at, looked);
  }

  std::uint32_t place_of(std::size_t offset) const {
    if (offset == 0 || (offset == bom_length(text_) && offset == first_offset(tables_, text_)))
      return PatternContext::input_start;
    return text_[offset - 1] == '\n' ? PatternContext::line_start : PatternContext::anywhere;
  }

  /// The pattern that matches up to `end` in a state with tests, or `none`. Notes an opening.
  std::uint32_t decide(std::uint32_t state, Attempt& attempt, std::size_t end) {
    for (std::uint32_t i = tables_.test_start[state];
         i < tables_.test_start[state + 1] && tables_.test_target[i] == 0; ++i) {
      std::uint32_t pattern = tables_.test_pattern[i];
      PatternContext context(tables_, pattern);
      if (context[PatternContext::place] > attempt.place)
        continue;
      if (context[PatternContext::body] == 0) {
        if (contexts_.may_end(context, end))
          return pattern;
      } else if (attempt.opening_end != end) {
        attempt.opened = pattern;
        attempt.opening_end = end;
      }
    }
    return none;
  }

  /// Ends the lazy repetitions of the patterns that match up to `end`.
  std::uint32_t after_cuts(std::uint32_t state, const Attempt& attempt, std::size_t end) {
    for (std::uint32_t i = tables_.test_start[state]; i < tables_.test_start[state + 1];) {
      PatternContext context(tables_, tables_.test_pattern[i]);
      std::uint32_t target = tables_.test_target[i++];
      if (target != 0 && context[PatternContext::place] <= attempt.place &&
          contexts_.may_end(context, end))
        i = tables_.test_start[state = target];
    }
    return state;
  }

  /// A delimited text competes with `best` even if it is never closed. Were its opening scanned as
  /// other tokens, each of many different openings could read all the rest of the input.
  void close(const Attempt& attempt, std::size_t offset, Match& best) {
    PatternContext context(tables_, attempt.opened);
    ContextMatcher::Closing closing = contexts_.close(context, offset, attempt.opening_end);
    std::size_t looked = closing.end > best.looked ? closing.end : best.looked;
    if (!closing.is_found) {
      if (closing.end > best.end)
        best = {none, offset, looked, {attempt.opened, closing.end, closing.end}};
    } else if (closing.end > best.end ||
               (closing.end == best.end &&
                context[PatternContext::rank] <
                    PatternContext(tables_, best.pattern)[PatternContext::rank])) {
      best = {attempt.opened, closing.end, looked};
    }
  }

  const ScannerTables& tables_;
  std::string_view text_;
  /// From these states nothing is accepted. An outcome is `Match::looked`; or else `refused_bit`,
  /// and the place in `refused_` of the match that they lead to.
  ScanMemo failures_;
  Buffer<Match> refused_;
  ContextMatcher contexts_;
  std::size_t flawless_end_ = 0;
};

/// The flaw of the string or comment that starts at `offset`, if there is one.
ANOA_COLD inline Flaw find_flaw(const ScannerTables& tables, std::string_view text,
                                std::uint32_t mode, std::size_t offset) {
  if (!tables.contexts.empty())
    if (Flaw flaw = Matcher(tables, text).match(mode, offset).unclosed; flaw.pattern != none)
      return flaw;
  return find_flaw_in_body(tables, text, mode, offset);
}

/// Whether the patterns of the main mode take the first `length` bytes, in one match or several.
ANOA_COLD inline bool matches_start(const ScannerTables& tables, std::string_view text,
                                    std::size_t length) {
  Matcher matcher(tables, text);
  for (std::size_t at = 0; at < length;) {
    Match match = matcher.match(0, at);
    if (match.pattern == none)
      return false;
    at = match.end;
  }
  return true;
}

/// Where scanning begins: after a byte order mark, unless patterns over bytes take that as data.
inline std::size_t first_offset(const ScannerTables& tables, std::string_view text) {
  std::size_t mark = bom_length(text);
  return mark != 0 && !tables.is_utf8 && matches_start(tables, text, mark) ? 0 : mark;
}

/// The tokens of a text, ignoring scanner actions. Popping the first mode does nothing.
class TableScanner : public TokenSource {
public:
  TableScanner(const ScannerTables& tables, std::string_view text)
      : tables_(tables), matcher_(tables, text), size_(text.size()),
        at_(first_offset(tables, text)) {}

  ANOA_NOINLINE Lexeme next() override {
    while (at_ < size_) {
      std::size_t begin = at_;
      std::uint32_t mode = top_mode();
      Match match = matcher_.match(mode, begin);
      if (match.pattern == none)
        return {no_match, begin, at_ = matcher_.unmatched_end(mode, begin)};
      at_ = match.end;
      Lexeme lexeme{tables_.token[match.pattern], begin, at_};
      std::uint32_t change = tables_.mode_switch[match.pattern];
      if (change >= tables_.replace_mode())
        top_mode() = change - tables_.replace_mode();
      else if (change >= ScannerTables::push_mode)
        modes_.push({change - ScannerTables::push_mode, lexeme});
      else if (change == ScannerTables::pop_mode && !modes_.empty())
        modes_.pop();
      if (lexeme.kind != 0)
        return lexeme;
    }
    Lexeme last{end_token, size_, size_};
    while (!modes_.empty())
      if (Lexeme opener = modes_.pop().opener; opener.kind == 0)
        last = {unclosed_mode, opener.begin, opener.end};
    return last;
  }

private:
  struct Pushed {
    std::uint32_t mode;
    Lexeme opener;
  };

  std::uint32_t& top_mode() { return modes_.empty() ? first_mode_ : modes_.back().mode; }

  const ScannerTables& tables_;
  Matcher matcher_;
  std::size_t size_;
  std::size_t at_;
  std::uint32_t first_mode_ = 0;
  Buffer<Pushed> modes_;
};

} // namespace anoa::rt

#endif
