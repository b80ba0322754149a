// Scanning with soft tokens, which compete only where the parser can take them next.
//
// The longest match is first found as if all tokens competed. If it is a soft token that the parser
// refuses, the tokens that are not soft are matched alone, and so is each soft rival that the
// parser can take. The best of those matches stands.
//
//   %soft '>>';      A<B<C>>      after C the match is '>>', which is refused; then it is '>'
#ifndef ANOA_RUNTIME_SOFT_H
#define ANOA_RUNTIME_SOFT_H

#include "cursor.h"

namespace anoa::rt {

class SoftMatcher {
public:
  SoftMatcher(const SoftTables& tables, std::string_view text)
      : tables_(tables), apart_(tables.apart, text) {}

  /// The match at `offset` in place of the longest, which is the soft token `refused`.
  ANOA_NOINLINE Match match_instead(std::uint32_t mode, std::size_t offset, std::uint32_t refused,
                                    NextTokens& next) {
    Match best = apart_.match(mode, offset);
    const Column& rivals = tables_.rivals;
    for (std::size_t i = tables_.rival_start[refused]; i < tables_.rival_start[refused + 1];
         i += SoftTables::rival_size) {
      if (rivals[i + SoftTables::mode] != mode || !next.has(rivals[i + SoftTables::rival]))
        continue;
      Match match = apart_.match(rivals[i + SoftTables::mode_apart], offset);
      if (beats(match, best))
        best = match;
    }
    return best;
  }

private:
  /// A delimited text competes even if it is never closed.
  static std::size_t reach(const Match& match) {
    return match.unclosed.pattern != none ? match.unclosed.end : match.end;
  }
  bool beats(const Match& a, const Match& b) const {
    if (reach(a) != reach(b))
      return reach(a) > reach(b);
    return a.pattern != none &&
           (b.pattern == none || tables_.rank[a.pattern] < tables_.rank[b.pattern]);
  }

  const SoftTables& tables_;
  Matcher apart_;
};

/// A set of small numbers: tokens, or the bits that a descent parser has for some of them.
template <std::size_t Words> struct TokenBits {
  std::uint64_t words[Words];

  constexpr bool has(std::uint32_t bit) const {
    return bit < 64 * Words && (words[Words == 1 ? 0 : bit / 64] >> bit % 64 & 1) != 0;
  }
  /// What can come next before something that `passes` these on, and `takes` those itself.
  constexpr TokenBits before(TokenBits passes, TokenBits takes) const {
    for (std::size_t i = 0; i < Words; ++i)
      takes.words[i] |= words[i] & passes.words[i];
    return takes;
  }
};

/// What a descent parser can take next, from the bits that it carries.
template <std::size_t Words> class CarriedTokens final : public NextTokens {
public:
  CarriedTokens(const std::uint32_t* bit_of_token, TokenBits<Words> bits)
      : bit_of_token_(bit_of_token), bits_(bits) {}

  bool has(std::uint32_t token) override { return bits_.has(bit_of_token_[token]); }

private:
  const std::uint32_t* bit_of_token_;
  TokenBits<Words> bits_;
};

/// The Cursor, or LayoutCursor, of a generated scanner that has soft tokens.
template <const auto& tables, class Base> class SoftCursor : public Base {
public:
  SoftCursor(const ScannerTables& scanner, const std::uint32_t* kinds, std::string_view input)
      : Base(scanner, kinds, input), soft_(tables.soft, input) {
    this->soft_tables_ = &tables.soft;
  }

  /// The token of what was found at `at`, if that is soft, and otherwise 0.
  ANOA_INLINE std::uint32_t soft_token(Ptr at, Hit hit, std::uint32_t mode = 0) {
    std::uint32_t kind = hit.kind;
    if (ANOA_RARELY(kind >= special && !is_bad_indentation(kind)))
      kind = kind == no_match ? this->token_at(at, mode) : tables.scanner.token[kind - special];
    return tables.soft.has(kind) ? kind : 0;
  }

  /// `hit`, with the closer of a delimited text sought.
  ANOA_COLD Hit with_closer(Ptr at, Hit hit, std::uint32_t mode) {
    if (hit.kind != no_match)
      return hit;
    std::size_t begin = this->offset(at);
    Match match = this->matcher().match(mode, begin);
    return {at + (match.end - begin), this->kind_of(match.pattern)};
  }

  /// What is at `at` where the parser can take `next`. As all tokens scan it, it is `hit`.
  template <class Next>
  ANOA_INLINE Hit hit_in_context(Ptr at, Hit hit, std::uint32_t mode, Next& next) {
    std::uint32_t token = soft_token(at, hit, mode);
    if (!tables.scanner.contexts.empty() && hit.kind == no_match && token != 0 && next.has(token)) {
      hit = with_closer(at, hit, mode);
      token = soft_token(at, hit, mode);
    }
    if (token == 0 || next.has(token))
      return hit;
    std::uint32_t kind = tables.soft.kind[token];
    if (kind >= SoftTables::gives_way && hit.kind != no_match)
      return {hit.end, this->kind_of(kind - SoftTables::gives_way)};
    return match_instead(at, hit, mode, token, next);
  }

  /// The same for a parser that directs the scanner, and may scan a token several times. A refusal
  /// stands, although a reduction may lead to where `%nonassoc` no longer forbids the token.
  template <class Next> ANOA_NOINLINE Hit settle(Ptr at, Hit hit, Next&& next) {
    if (this->place(at) == refused_at_)
      return {at + length_instead_, kind_instead_};
    Hit settled = hit_in_context(at, hit, 0, next);
    if (settled.kind != hit.kind) {
      refused_at_ = this->place(at);
      length_instead_ = settled.end - at;
      kind_instead_ = settled.kind;
    }
    return settled;
  }

private:
  ANOA_NOINLINE Hit match_instead(Ptr at, Hit hit, std::uint32_t mode, std::uint32_t refused,
                                  NextTokens& next) {
    std::size_t begin = this->offset(at);
    Match match = soft_.match_instead(mode, begin, refused, next);
    this->read_in_vain(mode, begin, match.end, this->offset(hit.end));
    return {at + (match.end - begin), this->kind_of(match.pattern)};
  }

  SoftMatcher soft_;
  const char* refused_at_ = nullptr;
  std::ptrdiff_t length_instead_ = 0;
  std::uint32_t kind_instead_ = 0;
};

} // namespace anoa::rt

#endif
