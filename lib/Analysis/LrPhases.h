// The steps of buildLr. Until the last of them, a state has no choice and no shift is removed.
#pragma once

#include "anoa/Analysis/Guides.h"
#include "anoa/Analysis/Lr.h"
#include "anoa/Support/Limits.h"

namespace anoa {

using LrStates = IdVector<LrStateId, LrState>;

/// Adds up an automaton as it is built, and the work on it, to hold both to their limits.
class AutomatonSize {
public:
  AutomatonSize(const Net& net, size_t steps)
      : budget(steps), net(net), kernelItems(net.machines.size()), splitting(net.machines.size()),
        itemTenths(10 * (1 + net.tokenPrecedence.size() / TokensPerItem)) {}

  void add(const LrState& state) {
    ++states;
    for (StateId item : state.kernel)
      blame(kernelItems, item, 1);
    grow(itemTenths * state.items.size() + state.transitions.size());
  }
  /// `choices` compete on one token.
  void addConflict(size_t choices) { grow(ConflictTenths * choices); }
  void addResolutions(size_t count) { grow(count); }
  /// For work on a conflict in which `item` could be reduced.
  void spendOn(StateId item, size_t steps) {
    blame(splitting, item, steps);
    budget.spend(steps);
  }

  bool isTooLarge() const {
    return states > limits::AutomatonStates || tenths > 10 * limits::AutomatonItems;
  }
  bool passesLimit() const { return isTooLarge() || budget.isSpent(); }

  LrFailure failure() const {
    auto largest = [](const IdVector<RuleId, size_t>& counts) {
      return RuleId(std::ranges::max_element(counts) - counts.begin());
    };
    bool blamesSplitting = !isTooLarge() && splitting[largest(splitting)] != 0;
    return {isTooLarge() ? LrFailure::Limit::Size : LrFailure::Limit::Steps,
            largest(blamesSplitting ? splitting : kernelItems)};
  }

  Budget budget;

private:
  /// An item holds a bit for each token, so among very many it counts as several.
  static constexpr size_t TokensPerItem = 2500;
  /// Explaining a conflict takes the memory of several items.
  static constexpr size_t ConflictTenths = 40;

  void grow(size_t amount) {
    tenths += amount;
    budget.spend(amount);
  }
  void blame(IdVector<RuleId, size_t>& counts, StateId item, size_t amount) const {
    if (RuleId rule = net.states[item].machine; net.machines[rule].kind == Machine::Kind::Rule)
      counts[rule] += amount;
  }

  const Net& net;
  IdVector<RuleId, size_t> kernelItems;
  IdVector<RuleId, size_t> splitting;
  size_t itemTenths;
  size_t states = 0;
  size_t tenths = 0;
};

/// The LR(0) states, breadth first from those of the start machines. Nothing if there are too many.
std::optional<LrStates> buildLr0States(const Net& net, AutomatonSize& size);

/// Fills in the lookaheads of the items, and from them the reductions and convergences.
void findLookaheads(const Net& net, const Guides& guides, LrStates& states);

/// Appends the copies of LALR states that `options.method` needs, and redirects transitions to
/// them. Lookaheads must then be found again. False if that passes a limit.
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
