// What can come next at each state of a net, and from that the ELL(1) guide sets.
#pragma once

#include "anoa/Grammar/Net.h"

namespace anoa {

struct Guides {
  /// Whether the machine can be left from this state without reading a token.
  IdVector<StateId, bool> nullable;
  /// The tokens that can begin what the machine accepts from this state.
  IdVector<StateId, TokenSet> first;
  /// Whether an entry rule leads to the machine. One that is not used adds nothing to `follow`.
  IdVector<RuleId, bool> used;
  /// The tokens that can follow each machine: the guide set of its exits.
  IdVector<RuleId, TokenSet> follow;

  /// The tokens on which a descent parser takes `arc`.
  TokenSet guide(const Net& net, const Arc& arc) const;
};

Guides computeGuides(const Net& net);

} // namespace anoa
