// The input as generated scanners see it.
//
// They read ahead without a test for the end. A position is *safe* if `margin` bytes can be read
// from it. Every position up to `limit` is, and so is what `seek` gives. The last few bytes of the
// input are scanned in a copy that is padded with NULs. The direct code leaves the unusual cases (a
// NUL, a token that reaches `limit`, backing up) to the table-driven matcher, which is exact.
#ifndef ANOA_RUNTIME_CURSOR_H
#define ANOA_RUNTIME_CURSOR_H

#include "bytes.h"
#include "matcher.h"

namespace anoa::rt {

/// What a scanner found, and where that ends.
struct Hit {
  Ptr end;
  /// A token, `no_match`, `skipped`, or `special` + a pattern that has an action or changes mode.
  std::uint32_t kind;
};

constexpr std::uint32_t skipped = error_token;
constexpr std::uint32_t special = 0x01000000;

/// From the first token at `begin` to the last, which ends at `end`. An empty match lies at `end`.
ANOA_INLINE std::string_view text_between(const char* begin, const char* end) {
  begin = begin < end ? begin : end;
  return {begin, static_cast<std::size_t>(end - begin)};
}

/// The same for a rule that goes on: if it is still empty, it lies at `begin`.
ANOA_INLINE std::string_view text_so_far(const char* begin, const char* end) {
  return text_between(begin, begin < end ? end : begin);
}

class Cursor : public ByteSets {
public:
  static constexpr std::size_t margin = 64;

  /// `kinds` gives the Hit::kind of each pattern. `input.data()` is not null.
  Cursor(const ScannerTables& tables, const std::uint32_t* kinds, std::string_view input)
      : limit(reinterpret_cast<Ptr>(input.data())), last(input.data()), window_(limit),
        base_(input.data()), input_(input), kinds_(kinds), matcher_(tables, input),
        usual_limit_(input.size() > margin ? input.size() - margin : 0) {
    ANOA_ASSERT(input.data() != nullptr);
    // past_indentation must stop there.
    while (usual_limit_ != 0 && input[usual_limit_] == ' ')
      --usual_limit_;
  }
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;

  /// The position of the first byte, which need not be safe.
  Ptr first() const { return window_ + first_offset(matcher_.tables(), input_); }

  /// Whether `margin` bytes can be read from `at`.
  bool is_safe(Ptr at) const {
    std::size_t size = window_ == tail_ ? sizeof tail_ : input_.size();
    return at >= window_ && static_cast<std::size_t>(at - window_) + margin <= size;
  }

  const char* place(Ptr at) const {
    ANOA_ASSERT(at >= window_ && at - window_ <= input_.data() + input_.size() - base_);
    return base_ + (at - window_);
  }
  std::size_t offset(Ptr at) const { return static_cast<std::size_t>(place(at) - input_.data()); }
  std::string_view text(Ptr begin, Ptr end) const {
    return {place(begin), static_cast<std::size_t>(end - begin)};
  }

  /// A safe position for the offset `to`. It makes all earlier positions invalid.
  ANOA_NOINLINE Ptr seek(std::size_t to) {
    ANOA_ASSERT(to <= input_.size() && input_.data() + to >= base_);
    if (window_ != tail_ && input_.size() - to <= margin) {
      base_ = input_.data() + to;
      std::memset(tail_, 0, sizeof tail_);
      std::memcpy(tail_, base_, input_.size() - to);
      window_ = tail_;
      limit = tail_ + sizeof tail_;
    } else if (window_ != tail_ && to >= tables_until_) {
      limit = window_ + usual_limit_;
    }
    Ptr at = window_ + (input_.data() + to - base_);
    ANOA_ASSERT(is_safe(at));
    return at;
  }

  /// The longest match at `at`, by the tables. A soft delimited text is `no_match`, until the
  /// parser has said that it can take it.
  ANOA_COLD Hit match_slowly(Ptr at, std::uint32_t mode) {
    ANOA_ASSERT(is_safe(at));
    std::size_t begin = offset(at);
    if (begin == input_.size())
      return {at, end_token};
    Match match = matcher_.match(mode, begin, soft_tables_);
    // Reading that stretch again for each token in it would take quadratic time. With `limit` out
    // of reach every loop gives up at once, and the matcher remembers where it failed.
    if (match.looked - match.end > margin)
      use_tables_until(match.looked);
    return {at + (match.end - begin), kind_of(match.pattern)};
  }

  /// Passes text to skip by the tables, and gives a safe position.
  ANOA_COLD Ptr skip_slowly(Ptr at) {
    for (;;) {
      at = seek(offset(at));
      Hit hit = match_slowly(at, 0);
      if (hit.kind != skipped)
        return at;
      at = hit.end;
    }
  }

  /// Passes spaces, two at a time. `at` is at most `limit`, where there is never a space. Unlike a
  /// vector's result, the count of a loop is predicted, so the next token need not wait for it.
  ANOA_INLINE Ptr past_indentation(Ptr at) const {
    ANOA_ASSERT(at <= limit && (window_ == tail_ || *limit != ' '));
    while (std::memcmp(at, "  ", 2) == 0)
      at += 2;
    return at;
  }

  Matcher& matcher() { return matcher_; }

  /// Where the text of a rule begins.
  struct Mark {
    const char* begin;
  };
  void mark(Mark& start, Ptr at) const { start.begin = place(at); }

  Ptr limit;
  /// The end of the latest token, where a descent parser needs it.
  const char* last;

protected:
  std::string_view whole_input() const { return input_; }
  std::uint32_t kind_of(std::uint32_t pattern) const {
    return pattern == none ? no_match : kinds_[pattern];
  }

  /// The token of the longest match, even if that is a delimited text with no closer; or else 0.
  ANOA_COLD std::uint32_t token_at(Ptr at, std::uint32_t mode) {
    return matcher_.token_of(matcher_.match(mode, offset(at), soft_tables_));
  }

  /// The match from `begin` to `end` was refused, and scanning goes on at `next`. It is empty for a
  /// delimited text.
  void read_in_vain(std::uint32_t mode, std::size_t begin, std::size_t next, std::size_t end) {
    if (end == begin)
      end = matcher_.match(mode, begin, soft_tables_).unclosed.end;
    matcher_.remember_match(mode, begin, next, end);
    if (end > next + margin)
      use_tables_until(end);
  }

  const SoftTables* soft_tables_ = nullptr;

private:
  void use_tables_until(std::size_t end) {
    if (window_ == tail_)
      return;
    tables_until_ = end > tables_until_ ? end : tables_until_;
    limit = window_;
  }

  /// The buffer that positions point into, and the place in the input of its first byte.
  Ptr window_;
  const char* base_;
  std::string_view input_;
  const std::uint32_t* kinds_;
  /// Before this offset, `limit` stays at the start so that the tables do the scanning.
  std::size_t tables_until_ = 0;
  Matcher matcher_;
  std::size_t usual_limit_;
  /// Up to `margin` bytes of input, and more than as many NULs.
  unsigned char tail_[2 * margin + 16];
};

} // namespace anoa::rt

#endif
