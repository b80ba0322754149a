// Tokens as users see them: from a generated `Scanner`, and from a scanner of their own.
#ifndef ANOA_RUNTIME_SCANNER_H
#define ANOA_RUNTIME_SCANNER_H

#include "diagnostic.h"
#include "rt/scan/user_tokens.h"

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

} // namespace anoa

#endif
