// Pairs of brackets that every rule closes itself. Then all readings of an input match them alike.
#pragma once

#include "anoa/Analysis/Guides.h"

namespace anoa {

struct BracketPair {
  TokenSet openers;
  /// How many of them a rule has open at each of its states.
  IdVector<StateId, int> depths;

  /// The first states from `from` on at which fewer than `depth` are open.
  std::vector<StateId> closings(const Net& net, StateId from, int depth) const;
};

/// Among `( )`, `[ ]`, `{ }` and the blocks of `%layout`.
std::vector<BracketPair> findBracketPairs(const Grammar& grammar, const Net& net,
                                          const Guides& guides);

} // namespace anoa
