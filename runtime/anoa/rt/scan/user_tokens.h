// A user's own scanner, as a source of tokens for the runtime's parsers.
#ifndef ANOA_RUNTIME_USER_TOKENS_H
#define ANOA_RUNTIME_USER_TOKENS_H

#include "lexeme.h"

namespace anoa::rt {

template <class T> using Same = T;

/// Takes lexemes from the user's `scanner.next()`. One that is no token of the grammar, or that
/// does not lie in the text after the one before it, becomes a syntax error.
template <class Scanner> class UserTokens final : public TokenSource {
public:
  UserTokens(Scanner& scanner, std::size_t size, std::uint32_t token_count)
      : scanner_(scanner), size_(size), token_count_(token_count) {}

  Lexeme next() override {
    // A rule's `EOF` makes the parser look again.
    if (has_ended_)
      return {end_token, size_, size_};
    auto found = scanner_.next();
    auto kind = static_cast<std::uint32_t>(found.token);
    has_ended_ = kind == end_token;
    if (has_ended_)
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
  bool has_ended_ = false;
};

} // namespace anoa::rt

#endif
