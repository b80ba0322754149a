// The least k for which a net is ELL(k): it has no left recursion, and at each state the guide sets
// of k tokens are disjoint.
//
//   S : A 'b' | 'a' 'c' ;   A : 'a' ;      at 0_S, the call of A has {a b} and the scan {a c}
//
// As for k = 1, a guide set counts on all that can follow its rule, wherever that is called. This
// is the "strong" LL(k) of other books, and what a recursive-descent parser can test. From k = 2
// on, a parser that also knows its stack may need fewer tokens; that number is found too.
#pragma once

#include "anoa/Analysis/Guides.h"

namespace anoa {

/// Whether there is such a k at all is undecidable, so the search stops here.
constexpr unsigned MostEllLookahead = 6;

struct EllLookahead {
  /// A sequence of tokens that selects two moves of a state. It has k tokens, or ends the input.
  struct Overlap {
    StateId state;
    std::vector<TokenId> tokens;
  };

  std::optional<unsigned> least;
  /// There if guide sets that are made for each stack of calls are disjoint for a smaller k.
  std::optional<unsigned> leastInContext;
  /// Each k up to this one fails. With no `least`, it is MostEllLookahead unless the work ran out.
  unsigned failsUpTo = 0;
  /// Why that k fails.
  std::optional<Overlap> overlap;
};

/// The net must have no left recursion. The work is bounded.
EllLookahead findEllLookahead(const Net& net, const Guides& guides);

} // namespace anoa
