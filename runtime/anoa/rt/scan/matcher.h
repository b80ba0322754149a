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

namespace anoa::rt {

struct Match {
  /// `none` if nothing matches. A match is never empty.
  std::uint32_t pattern;
  /// Where the match ends; without one, where it would have begun.
  std::size_t end;
  /// The first byte that no pattern could go on with, or the size of the text.
  std::size_t looked;
};

/// A string or comment that starts well and does not end well.
struct Flaw {
  /// `none` if the text does not look like that.
  std::uint32_t pattern;
  /// The first character that does not belong, or the size of the text.
  std::size_t at;
  /// Where to go on scanning.
  std::size_t end;
};

/// Looks for a flaw in what starts at `offset`, reading as far as the automaton runs.
ANOA_COLD inline Flaw find_flaw(const ScannerTables& tables, std::string_view text,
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

/// Costs nothing to construct. The tables and the text must outlive it.
class Matcher {
public:
  Matcher(const ScannerTables& tables, std::string_view text) : tables_(tables), text_(text) {}

  const ScannerTables& tables() const { return tables_; }

  /// The longest match at `offset`.
  ANOA_NOINLINE Match match(std::uint32_t mode, std::size_t offset) {
    ANOA_ASSERT(mode < tables_.mode_count && offset <= text_.size());
    Match best{none, offset, offset};
    std::uint32_t state = tables_.start[mode], best_state = state;
    std::size_t at = offset;
    for (; at < text_.size(); best.looked = ++at) {
      if (at < remembered_end_ && at % stride == 0) {
        if (const Failure& failure = slot(state, at); failure.state != 0) {
          best.looked = failure.looked;
          break;
        }
      }
      state = tables_.next(state, text_[at]);
      if (state == 0)
        break;
      if (std::uint32_t accepted = tables_.accepts[state]) {
        best.pattern = accepted - 1;
        best.end = at + 1;
        best_state = state;
      }
    }
    if (at - best.end > stride)
      remember(best_state, best, at);
    return best;
  }

  /// Where to go on when nothing matches at `offset`: after a flawed string or comment, or else
  /// where something could start.
  ANOA_COLD std::size_t unmatched_end(std::uint32_t mode, std::size_t offset) {
    ANOA_ASSERT(offset < text_.size());
    // A search for a flaw that finds none consumes nothing, so its text is not searched again.
    if (offset >= flawless_end_) {
      Flaw flaw = find_flaw(tables_, text_, mode, offset);
      if (flaw.pattern != none)
        return flaw.end;
      flawless_end_ = flaw.end;
    }
    while ((offset += decode(text_, offset).length) < text_.size()) {
      // A word stays in one piece, though a keyword may start as one of its letters does.
      Match next = match(mode, offset);
      bool is_letter = (text_[offset] | 0x20) >= 'a' && (text_[offset] | 0x20) <= 'z';
      if (next.pattern != none || (next.looked > offset && !is_letter))
        break;
    }
    return offset;
  }

private:
  /// From `state` at `offset` nothing is accepted.
  struct Failure {
    std::size_t offset;
    std::size_t looked;
    std::uint32_t state;
  };
  /// Failures are kept only at multiples of this, so a scan may overrun one by as much.
  static constexpr std::size_t stride = 32;

  ANOA_COLD Failure& slot(std::uint32_t state, std::size_t offset) const {
    // An empty slot ends the search.
    ANOA_ASSERT(!failures_.empty() && 2 * failure_count_ <= failures_.size());
    std::uint64_t hash = (offset / stride + (std::uint64_t{state} << 24)) * 0x9E3779B97F4A7C15U;
    for (std::size_t i = static_cast<std::uint32_t>(hash >> 32);; ++i) {
      Failure& failure = failures_[i & (failures_.size() - 1)];
      if (failure.state == 0 || (failure.state == state && failure.offset == offset))
        return failure;
    }
  }

  ANOA_COLD void remember(std::uint32_t state, const Match& best, std::size_t stop) {
    // Scanning has passed all that is known, so memory need not grow with the input.
    if (best.end >= remembered_end_)
      failures_.truncate(failure_count_ = 0);
    for (std::size_t at = best.end; at < stop; state = tables_.next(state, text_[at++])) {
      if (at % stride != 0)
        continue;
      if (2 * ++failure_count_ > failures_.size()) {
        Buffer<Failure> old = static_cast<Buffer<Failure>&&>(failures_);
        failures_.zero(old.empty() ? 64 : 2 * old.size());
        for (const Failure& failure : old)
          if (failure.state != 0)
            slot(failure.state, failure.offset) = failure;
      }
      slot(state, at) = {at, best.looked, state};
    }
    remembered_end_ = stop > remembered_end_ ? stop : remembered_end_;
  }

  const ScannerTables& tables_;
  std::string_view text_;
  /// A hash table whose size is a power of two.
  Buffer<Failure> failures_;
  std::size_t failure_count_ = 0;
  std::size_t remembered_end_ = 0;
  std::size_t flawless_end_ = 0;
};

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
class TableScanner final : public TokenSource {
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
