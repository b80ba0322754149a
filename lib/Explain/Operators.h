// What the names and shapes of a grammar's operators suggest about their precedence.
#pragma once

#include "anoa/Grammar/Grammar.h"

#include <set>

namespace anoa {

/// A place in the order that most languages share: the higher, the tighter.
using OperatorRank = size_t;
/// For words that open a construct, such as `do`, which reaches as far right as it can.
constexpr OperatorRank OpeningRank = 0;
constexpr OperatorRank ElseRank = 1;
constexpr OperatorRank UnaryRank = 17;
/// For an operator of which nothing is known.
constexpr OperatorRank OtherRank = 19;

Associativity usualAssociativity(OperatorRank rank);

/// An infix operator is also known by the end of its name, as `TPLUS` is.
std::optional<OperatorRank> usualRank(const Grammar& grammar, TokenId token, bool isInfix);

/// In lower case, the text of a literal, or else the last word of the token's name.
std::string spellingOf(const Token& token);

/// The tokens of an expression, or of the rule that it names, if each of its paths is one token.
std::set<TokenId> singleTokensOf(const Grammar& grammar, ExprId expr);

/// The last token of each path through `expr`; none for a path without tokens.
std::set<TokenId> lastTokensOf(const Grammar& grammar, ExprId expr);

} // namespace anoa
