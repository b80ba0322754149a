// Which soft tokens a recursive-descent parser can take next.
//
// At most states the rule itself decides, or all its callers agree. Otherwise the rule's function
// gets a parameter `follow`, with a bit for each token in doubt, which each caller works out from
// its own:
//
//   query  : 'select' column 'from' ID ;      calls column with 'from'
//   change : 'returning' column ';' ;         calls column with nothing
//   column : ID ID? ;                         in `select a from`, asks `follow` about 'from'
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"

namespace anoa {

/// The soft tokens that can come next at some point of a rule.
struct Outlook {
  TokenSet always;
  /// Those that can if they can come after the rule.
  TokenSet ifFollows;
};

struct FollowPlan {
  IdVector<StateId, Outlook> atState;
  /// When a rule has reached an exit, and before its loop. `follow` holds the tokens for this
  /// point.
  IdVector<RuleId, Outlook> atExit;
  /// The same for each context of a loop, in terms of what can come once its function has returned.
  IdVector<RuleId, std::vector<Outlook>> inContext;
  /// The states after a token, or at the start, where a soft token may give way to text to skip.
  IdSet<StateId> skipsRefused;

  /// The tokens that have a bit. A token that the parser asks about has none if the answer is no.
  std::vector<TokenId> bits;
  /// The bits of `follow` that each function needs. With none, it has no such parameter.
  IdVector<RuleId, TokenSet> needed;

  size_t words() const { return bits.empty() ? 1 : (bits.size() + 63) / 64; }
};

} // namespace anoa
