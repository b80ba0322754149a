// Names for sets of expected tokens: `expected expr`.
//
// A rule may be named only where it can stand. The runtime knows just the expected tokens and the
// token before them, so that every kind of parser says the same. That is often proof enough:
//
//   stmt : ID '=' expr | 'with' item ;      After '=', only `expr` can bring in a NUM, so if NUM is
//   item : expr ['as' ID] ;                 expected, `expr` is. `item` begins with the same
//   tokens, expr : ID | NUM | 'nil' ;               and is named only after 'with'.
#pragma once

#include "anoa/Grammar/Net.h"

namespace anoa {

struct TokenGroups {
  struct Name {
    /// Into `sets`.
    uint32_t set = 0;
    /// The rule that begins with just those tokens; none for the operators.
    RuleId rule;
    friend auto operator<=>(Name, Name) = default;
  };

  std::vector<TokenSet> sets;
  /// By the token before, or EndToken at the start of the input. The largest set is first.
  IdVector<TokenId, std::vector<Name>> after;
};

/// The sets hold only tokens of `used`.
TokenGroups findTokenGroups(const Grammar& grammar, const Net& net, const TokenSet& used);

} // namespace anoa
