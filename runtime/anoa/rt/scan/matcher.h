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
#include "recursion.h"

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
  /// That text is soft, and its closer has not been sought. It ends with the automaton's match.
  bool is_deferred = false;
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
      : tables_(tables), text_(text), contexts_(tables, text), recursion_(tables, text) {}

  const ScannerTables& tables() const { return tables_; }

  /// The longest match at `offset`. Given `soft`, it stops at the opening of a soft delimited text,
  /// since each of many that the parser refuses could read all the rest of the input.
  Match match(std::uint32_t mode, std::size_t offset, const SoftTables* soft = nullptr) {
    ANOA_ASSERT(mode < tables_.mode_count && offset <= text_.size());
    Attempt attempt;
    if (tables_.contexts.empty())
      return run<false>(mode, offset, attempt);
    Match best = run<true>(mode, offset, attempt);
    if (!recursive_.empty())
      best = with_recursive(offset, best);
    if (attempt.opened == none)
      return best;
    // Text to skip is passed with no parser to ask.
    bool may_be_skipped = best.end >= attempt.opening_end && tables_.token[best.pattern] == 0;
    if (!soft || !soft->has(tables_.token[attempt.opened]) || may_be_skipped)
      return close(attempt, offset, best);
    std::size_t end = reach(best, attempt);
    return {none, offset, best.looked, {attempt.opened, end, end}, true};
  }

  /// The longest match from `begin` to `end` was refused, and scanning goes on at `next`. The
  /// matches that begin in between need not read all of it again.
  ANOA_NOINLINE void remember_match(std::uint32_t mode, std::size_t begin, std::size_t next,
                                    std::size_t end) {
    if (end <= next + 2 * ScanMemo::stride)
      return;
    bool has_contexts = !tables_.contexts.empty();
    Attempt attempt;
    Match best = has_contexts ? run<true>(mode, begin, attempt) : run<false>(mode, begin, attempt);
    // What is remembered has no room for those, and they have a memo of their own.
    if (!recursive_.empty())
      return;
    std::uint32_t state = tables_.start[mode];
    std::size_t outcome = refused_bit | refused_.size();
    for (std::size_t at = begin; at < reach(best, attempt);
         state = tables_.next(state, text_[at++])) {
      if (has_contexts)
        state = after_cuts(state, attempt, at);
      if (at % ScanMemo::stride != 0)
        continue;
      if (outcomes_.find(key(state, attempt), at))
        break;
      if (outcome == (refused_bit | refused_.size()))
        refused_.push({best.pattern, best.end, attempt});
      outcomes_.add(key(state, attempt), at, outcome);
    }
  }

  /// The token of a match, or of the delimited text that it found unclosed, or else 0.
  std::uint32_t token_of(const Match& match) const {
    std::uint32_t pattern = match.pattern != none ? match.pattern : match.unclosed.pattern;
    return pattern != none ? tables_.token[pattern] : 0;
  }

  /// Where to go on when nothing matches at `offset`: after a flawed string or comment, or else
  /// where something could start.
  ///
  /// `outer` is the mode from which a token has pushed this one, or `none`. If it gives `offset`
  /// itself, the line ends before the token that pops, and the scanner must go back to `outer`.
  ANOA_COLD std::size_t unmatched_end(std::uint32_t mode, std::uint32_t outer, std::size_t offset) {
    ANOA_ASSERT(offset < text_.size());
    if (outer != none && is_line_end(offset) && !goes_on_in_next_line(mode, outer, offset))
      return offset;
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
      if (next.pattern != none || next.unclosed.pattern != none ||
          (next.looked > offset && !is_letter(text_[offset])) ||
          (outer != none && is_line_end(offset)))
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

  /// The last match and the last opening that the automaton found in a text that was refused.
  struct Refused {
    std::uint32_t pattern;
    std::size_t end;
    Attempt attempt;
  };

  static constexpr std::size_t refused_bit = ~(static_cast<std::size_t>(-1) >> 1);

  static std::size_t reach(const Match& best, const Attempt& attempt) {
    return best.end > attempt.opening_end ? best.end : attempt.opening_end;
  }
  bool is_line_end(std::size_t at) const { return text_[at] == '\n' || text_[at] == '\r'; }

  /// The longest match of the automaton, which leaves delimited texts at their openings.
  template <bool HasContexts>
  ANOA_NOINLINE Match run(std::uint32_t mode, std::size_t offset, Attempt& attempt) {
    Match best{none, offset, offset};
    std::uint32_t state = tables_.start[mode];
    if constexpr (HasContexts) {
      contexts_.pass(offset);
      recursive_.truncate(0);
      attempt.place = place_of(offset);
      state = after_cuts(state, attempt, offset);
    }
    // Nothing has been accepted since this state and offset.
    std::uint32_t last_state = state;
    std::size_t last = offset, at = offset;
    for (; at < text_.size(); best.looked = ++at) {
      if (const std::size_t* looked = outcomes_.find(key(state, attempt), at)) {
        if ((*looked & refused_bit) != 0)
          return join(refused_[*looked & ~refused_bit], at, best, attempt);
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
        std::size_t recursive_before = recursive_.size();
        pattern = decide(state, attempt, at + 1);
        state = after_cuts(state, attempt, at + 1);
        if (pattern == none && attempt.opening_end != at + 1 &&
            recursive_.size() == recursive_before)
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
    return best;
  }

  /// Ends a run that has come to the state which `known` had at `at`.
  static Match join(const Refused& known, std::size_t at, Match best, Attempt& attempt) {
    if (known.end > at)
      best = {known.pattern, known.end, 0};
    if (known.attempt.opening_end > at)
      attempt = known.attempt;
    best.looked = reach(best, attempt);
    return best;
  }

  /// Anchors make what a state leads to depend on where the match began.
  static std::uint32_t key(std::uint32_t state, const Attempt& attempt) {
    return state * PatternContext::place_count + attempt.place;
  }

  ANOA_COLD void remember(std::uint32_t state, const Attempt& attempt, std::size_t from,
                          std::size_t stop, std::size_t looked) {
    outcomes_.pass(from);
    for (std::size_t at = from; at < stop; state = tables_.next(state, text_[at++]))
      if (at % ScanMemo::stride == 0)
        outcomes_.add(key(state, attempt), at, looked);
  }

  std::uint32_t place_of(std::size_t offset) const {
    if (offset == 0 || (offset == bom_length(text_) && offset == first_offset(tables_, text_)))
      return PatternContext::input_start;
    bool splits_crlf = text_[offset - 1] == '\r' && offset < text_.size() && text_[offset] == '\n';
    return is_line_end(offset - 1) && !splits_crlf ? PatternContext::line_start
                                                   : PatternContext::anywhere;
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
      } else if (context[PatternContext::before] == 0) {
        recursive_.push(pattern);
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

  /// Whether a match of `pattern` up to `end`, which is not empty, wins.
  bool beats(std::uint32_t pattern, std::size_t end, const Match& best) const {
    return end > best.end ||
           (end == best.end && PatternContext(tables_, pattern)[PatternContext::rank] <
                                   PatternContext(tables_, best.pattern)[PatternContext::rank]);
  }

  ANOA_NOINLINE Match with_recursive(std::size_t offset, Match best) {
    for (std::uint32_t pattern : recursive_) {
      std::size_t end =
          recursion_.longest(PatternContext(tables_, pattern)[PatternContext::body], offset);
      if (end > offset && beats(pattern, end, best))
        best = {pattern, end, end > best.looked ? end : best.looked};
    }
    if (best.end > text_.size())
      best.end = best.looked = text_.size();
    return best;
  }

  /// A delimited text competes with `best` even if it is never closed. Were its opening scanned as
  /// other tokens, each of many different openings could read all the rest of the input.
  Match close(const Attempt& attempt, std::size_t offset, Match best) {
    PatternContext context(tables_, attempt.opened);
    ContextMatcher::Closing closing = contexts_.close(context, offset, attempt.opening_end);
    std::size_t looked = closing.end > best.looked ? closing.end : best.looked;
    if (!closing.is_found) {
      if (closing.end > best.end)
        best = {none, offset, looked, {attempt.opened, closing.end, closing.end}};
    } else if (beats(attempt.opened, closing.end, best)) {
      best = {attempt.opened, closing.end, looked};
    }
    return best;
  }

  /// Whether the line after the one that ends at `offset` makes sense only as more text of `mode`,
  /// as where a string was meant to have two lines.
  ANOA_COLD bool goes_on_in_next_line(std::uint32_t mode, std::uint32_t outer,
                                      std::size_t offset) const {
    std::size_t begin = offset + (text_.substr(offset, 2) == "\r\n" ? 2 : 1), end = begin;
    while (end < text_.size() && !is_line_end(end))
      ++end;
    auto ends_outside = [&](bool begins_inside) {
      Matcher line(tables_, text_.substr(0, end));
      Buffer<std::uint32_t> modes;
      modes.push(outer);
      if (begins_inside)
        modes.push(mode);
      for (std::size_t at = begin; at < end;) {
        Match found = line.match(modes.back(), at);
        if (found.pattern == none)
          return false;
        at = found.end;
        tables_.for_each_switch(found.pattern, [&](ModeSwitch change) {
          if (change.kind == ModeSwitch::replace)
            modes.back() = change.mode;
          else if (change.kind == ModeSwitch::push)
            modes.push(change.mode);
          else if (change.kind == ModeSwitch::pop && modes.size() > 1)
            modes.pop();
        });
      }
      return modes.size() == 1;
    };
    return !ends_outside(false) && ends_outside(true);
  }

  const ScannerTables& tables_;
  std::string_view text_;
  /// An outcome is `Match::looked`, if nothing is accepted from that state; or else `refused_bit`,
  /// and the place in `refused_` of what it leads to.
  ScanMemo outcomes_;
  Buffer<Refused> refused_;
  ContextMatcher contexts_;
  RecursionMatcher recursion_;
  /// The recursive patterns whose openings the latest run has seen.
  Buffer<std::uint32_t> recursive_;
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

} // namespace anoa::rt

#endif
