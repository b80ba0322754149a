// The steps of buildLr. Until the last of them, a state has no choice and no shift is removed.
#pragma once

#include "anoa/Analysis/Guides.h"
#include "anoa/Analysis/Lr.h"
#include "anoa/Support/Limits.h"

namespace anoa {

using LrStates = IdVector<LrStateId, LrState>;

/// Adds up an automaton as it is built, to hold it to its limits.
class AutomatonSize {
public:
  explicit AutomatonSize(const Net& net) : net(net), kernelItems(net.machines.size()) {}

  void add(const LrState& state) {
    ++states;
    for (StateId item : state.kernel)
      if (RuleId rule = net.states[item].machine; net.machines[rule].kind == Machine::Kind::Rule)
        ++kernelItems[rule];
    tenths += 10 * state.items.size() + state.transitions.size();
  }
  bool isTooLarge() const {
    return states > limits::AutomatonStates || tenths > 10 * limits::AutomatonItems;
  }

  RuleId largestRule() const {
    return RuleId(std::ranges::max_element(kernelItems) - kernelItems.begin());
  }

private:
  const Net& net;
  IdVector<RuleId, size_t> kernelItems;
  size_t states = 0;
  size_t tenths = 0;
};

/// The LR(0) states, breadth first from those of the start machines. Nothing if there are too many.
std::optional<LrStates> buildLr0States(const Net& net, AutomatonSize& size);

/// Fills in the lookaheads of the items, and from them the reductions and convergences.
void findLookaheads(const Net& net, const Guides& guides, LrStates& states);

/// Appends the copies of LALR states that `options.method` needs, and redirects transitions to
/// them. Lookaheads must then be found again. False if there would be too many states.
bool splitStates(const Net& net, const Guides& guides, const LrOptions& options, LrStates& states,
                 AutomatonSize& size);

/// The tokens on which `state` has a transition.
TokenSet shiftedTokens(const Net& net, const LrState& state);

/// The tokens that are in more than one of the `lookahead` sets of `rivals`, or in one and `taken`.
template <class Rivals> TokenSet contestedTokens(const Rivals& rivals, TokenSet taken) {
  TokenSet contested(taken.bound());
  for (const auto& rival : rivals) {
    if (rival.lookahead.intersects(taken))
      contested |= rival.lookahead & taken;
    taken |= rival.lookahead;
  }
  return contested;
}

} // namespace anoa
