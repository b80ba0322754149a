// A token, as the accessors of `%ast` give it.
#ifndef ANOA_RUNTIME_TOKEN_VIEW_H
#define ANOA_RUNTIME_TOKEN_VIEW_H

#include "../support/number.h"
#include "visit.h"

#include <stdexcept>

namespace anoa {

/// What `TokenView::as` throws.
struct BadNumber : std::runtime_error {
  BadNumber(Span at, const char* message) : std::runtime_error(message), span(at) {}

  Span span;
};

class TokenView {
public:
  /// Of a rule's node, the view is of a missing token.
  explicit TokenView(Node from) : node_(from.is_token() ? from : rt::absent(from)) {}
  TokenView(rt::Unchecked, Node from) : node_(from) {}

  std::string_view text() const { return node_.text(); }
  Span span() const { return node_.span(); }
  Node node() const { return node_; }

  /// These take the grammar's `Token`.
  template <class Token> bool is(Token token) const { return node_.is(token); }
  template <class Token> Token kind() const { return node_.kind<Token>(); }

  /// The text as a number, if it is one that fits in T.
  template <class T> std::optional<T> try_as() const {
    T number{};
    return rt::convert(text(), number) == std::errc() ? std::optional<T>(number) : std::nullopt;
  }
  /// The same, and 0 for a missing token. For any other text it throws, or else aborts.
  template <class T> T as() const {
    T number{};
    if (std::errc error = rt::convert(text(), number); error != std::errc() && !node_.is_missing())
      refuse(error);
    return number;
  }

  friend bool operator==(TokenView a, TokenView b) { return a.node_ == b.node_; }
  friend bool operator!=(TokenView a, TokenView b) { return a.node_ != b.node_; }
  template <class Traits>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      TokenView token) {
    return out << token.node_;
  }

  // As in views.h.
  using anoa_grammar = void;
  static constexpr std::uint32_t anoa_type = 0;
  static constexpr std::uint32_t anoa_named = 0;
  using anoa_cases = rt::OnlyCase<TokenView>;
  static constexpr bool anoa_holds(std::uint32_t type) { return type == 0; }
  static constexpr bool anoa_is_level = false;

private:
  [[noreturn]] ANOA_COLD void refuse([[maybe_unused]] std::errc error) const {
#if defined(__cpp_exceptions)
    throw BadNumber(span(), rt::describe_bad_number(error));
#else
    std::abort();
#endif
  }

  Node node_;
};

} // namespace anoa

#endif
