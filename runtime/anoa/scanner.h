// Tokens as users see them: from a generated `Scanner`, and from a scanner of their own.
#ifndef ANOA_RUNTIME_SCANNER_H
#define ANOA_RUNTIME_SCANNER_H

#include "diagnostic.h"
#include "rt/scan/lexeme.h"

#include <string_view>

namespace anoa {

/// `Token` is a grammar's enum. A user's scanner need not fill in `text`.
template <class Token> struct Lexeme {
  Token token{};
  Span span{};
  std::string_view text{};

  /// False at the end of the input.
  explicit operator bool() const { return token != Token{}; }
};

namespace rt {

template <class T> using Same = T;

/// Takes lexemes from the user's `scanner.next()`. One that is no token of the grammar, or that
/// does not lie in the text after the one before it, becomes a syntax error.
template <class Scanner> class UserTokens final : public TokenSource {
public:
  UserTokens(Scanner& scanner, std::size_t size, std::uint32_t token_count)
      : scanner_(scanner), size_(size), token_count_(token_count) {}

  Lexeme next() override {
    auto found = scanner_.next();
    auto kind = static_cast<std::uint32_t>(found.token);
    if (kind == end_token)
      return {kind, size_, size_};
    if (found.span.begin < last_ || found.span.end < found.span.begin || found.span.end > size_)
      return {no_match, last_, last_};
    last_ = found.span.end;
    return {kind != error_token && kind < token_count_ ? kind : no_match, found.span.begin, last_};
  }

private:
  Scanner& scanner_;
  std::size_t size_;
  std::size_t last_ = 0;
  std::uint32_t token_count_;
};

} // namespace rt
} // namespace anoa

#endif
