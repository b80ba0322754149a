// Short beginnings of sentences that end in a given token, one for each place in the net.
#pragma once

#include "StudiedSpec.h"

namespace anoa::traps {

class Prefixes {
public:
  /// Of the sentences of `entry`. Once `budget` is spent, some are missing.
  Prefixes(const Net& net, RuleId entry, Budget& budget);

  struct Prefix {
    TokenString tokens;
    /// Where they lead.
    StateId state;
  };
  /// The shortest are first.
  std::vector<Prefix> endingIn(TokenId last);

private:
  using Known = std::optional<TokenString>;
  /// The shortest texts from the start of a machine to each state, and through each machine.
  struct Texts {
    IdVector<StateId, Known> toState;
    IdVector<RuleId, Known> ofRule;
  };

  /// Calls `relax(state)` for all states until no text gets shorter.
  template <class Relax> void settle(Texts& texts, Relax relax);
  void offer(Known& best, const Known& left, const Known& right);

  const Net& net;
  Budget& budget;
  bool hasChanged = false;
  Texts shortest;
  IdVector<RuleId, Known> beforeRule;
};

} // namespace anoa::traps
