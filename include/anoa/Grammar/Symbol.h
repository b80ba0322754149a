// Tokens and rules by number.
#pragma once

#include "anoa/Support/IdSet.h"

#include <cassert>

namespace anoa {

using TokenId = Id<struct TokenTag>;
using RuleId = Id<struct RuleTag>;
using TokenSet = IdSet<TokenId>;

/// Every grammar has these two tokens, with these numbers.
constexpr TokenId EndToken{0};
constexpr TokenId ErrorToken{1};

/// A token or a rule. Tokens sort before rules, and each kind by number.
class Symbol {
public:
  constexpr Symbol() = default;
  constexpr Symbol(TokenId token) : value(token.index()) {}
  constexpr Symbol(RuleId rule) : value(rule.index() | RuleBit) {}

  constexpr bool isToken() const { return (value & RuleBit) == 0; }
  constexpr bool isRule() const { return !isToken(); }
  constexpr TokenId token() const {
    assert(isToken() && "a rule has no token id");
    return TokenId(value);
  }
  constexpr RuleId rule() const {
    assert(isRule() && "a token has no rule id");
    return RuleId(value & ~RuleBit);
  }

  /// The symbol as a letter of an automaton, in the same order.
  constexpr uint32_t letter() const { return value; }
  static constexpr Symbol fromLetter(uint32_t letter) { return TokenId(letter); }

  friend constexpr auto operator<=>(Symbol, Symbol) = default;

private:
  static constexpr uint32_t RuleBit = 1U << 30;
  uint32_t value = 0;
};

enum class Associativity { None, Left, Right, NonAssociative };

struct Precedence {
  /// Higher binds tighter, and 0 is no precedence.
  unsigned level = 0;
  Associativity associativity = Associativity::None;

  explicit operator bool() const { return level != 0; }
  friend auto operator<=>(Precedence, Precedence) = default;
};

} // namespace anoa
