#include "NeedlessMoves.h"

#include "llvm/ADT/SetVector.h"

namespace anoa {
namespace {

constexpr size_t MostStepsForNeedlessMoves = 30000000;

} // namespace

NeedlessMoves::NeedlessMoves(const Net& net, const Guides& guides, const LrAutomaton& automaton)
    : net(net), guides(guides), dots(computeDotGuides(net, guides)),
      budget(settlesWithinRules(net, automaton) ? MostStepsForNeedlessMoves : 0),
      restricted(net.machines.size()), calls(net.machines.size()), hubs(net.machines.size()) {
  for (const LrState& state : automaton.states)
    if (state.choice.hasFinalLosses())
      restricted.insert(net.states[state.kernel.front()].machine);
  for (StateId id : net.states.ids())
    for (const Arc& arc : net.states[id].arcs)
      if (arc.symbol.isRule() && guides.used[net.states[id].machine])
        calls[arc.symbol.rule()].emplace_back(id, arc.target);
  findHubs();
}

bool NeedlessMoves::followsLeftOperand(StateId item) const {
  const std::vector<DotId>& own = net.states[item].dots;
  return !own.empty() && net.dots[own.front()].followsLeftOperand();
}

void NeedlessMoves::findHubs() {
  auto isWholeAlternative = [&](std::pair<StateId, StateId> call) {
    return followsLeftOperand(call.second) && onlyEnds(call.second);
  };
  IdSet<RuleId> seen(net.machines.size());
  for (RuleId first : net.machines.ids()) {
    if (seen.contains(first))
      continue;
    llvm::SetVector<RuleId> group;
    group.insert(first);
    llvm::SmallVector<RuleId> candidates;
    bool isPlain = true;
    for (size_t next = 0; next < group.size(); ++next) {
      RuleId rule = group[next];
      seen.insert(rule);
      isPlain &= !restricted.contains(rule);
      if (!llvm::all_of(calls[rule], isWholeAlternative))
        candidates.push_back(rule);
      for (const Arc& arc : net.states[net.machines[rule].initial].arcs) {
        isPlain &= !net.isMarker(arc.symbol);
        if (arc.symbol.isRule() && followsLeftOperand(arc.target))
          group.insert(arc.symbol.rule());
      }
    }
    if (isPlain && candidates.size() == 1)
      for (RuleId rule : group)
        hubs[rule] = candidates.front();
  }
}

TokenSet NeedlessMoves::operatorsOf(const LrState& state, unsigned level, bool areTighter) const {
  TokenSet wanted = net.noTokens();
  TokenSet others = net.noTokens();
  for (StateId item : state.kernel)
    if (followsLeftOperand(item))
      for (DotId dot : net.states[item].dots)
        ((net.dots[dot].level >= level) == areTighter ? wanted : others) |= dots.first[dot];
  return wanted - others;
}

bool NeedlessMoves::canRestart(RuleId rule, DotId dot) const {
  DotId start = net.states[net.machines[rule].initial].dots.front();
  auto isSame = [](const Dot::Step& one, const Dot::Step& other) {
    return one.symbol == other.symbol && one.target == other.target;
  };
  llvm::ArrayRef<Dot::Step> first = net.dots[start].steps;
  llvm::ArrayRef<Dot::Step> own = net.dots[dot].steps;
  return first.size() <= own.size() &&
         std::ranges::equal(first, own.take_front(first.size()), isSame);
}

const TokenSet& NeedlessMoves::otherFollowers(RuleId rule, DotId dot, RuleId hub) {
  auto [entry, isNew] = followers.try_emplace({rule, dot, hub}, net.noTokens());
  TokenSet& found = entry->second;
  if (!isNew)
    return found;
  // A state, and whether the end of its rule leads on to all that may follow that rule.
  llvm::SetVector<std::pair<StateId, unsigned>> reached;
  IdSet<RuleId> left(net.machines.size());
  auto leave = [&](RuleId ended) {
    if (left.contains(ended))
      return;
    left.insert(ended);
    budget.spend(calls[ended].size());
    for (auto [from, to] : calls[ended])
      if (ended != hub || !followsLeftOperand(to))
        reached.insert({to, true});
  };
  bool takesOwnRounds = dot && canRestart(rule, dot);
  leave(rule);
  for (size_t next = 0; next < reached.size(); ++next) {
    auto [id, leadsOn] = reached[next];
    const NetState& state = net.states[id];
    budget.spend(4 + state.arcs.size());
    if (state.isFinal() && leadsOn != 0)
      leave(state.machine);
    bool isAvoided = state.dots.size() == 1 && state.dots.front() == dot;
    for (const Arc& arc : state.arcs) {
      bool isRound = takesOwnRounds && arc.symbol == Symbol(rule) && state.dots.size() == 1 &&
                     net.states[arc.target].dots == state.dots;
      if (isRound || (isAvoided && !net.isMarker(arc.symbol)))
        continue;
      if (arc.symbol.isToken()) {
        found.insert(arc.symbol.token());
        continue;
      }
      StateId initial = net.machines[arc.symbol.rule()].initial;
      reached.insert({initial, false});
      if (guides.nullable[initial])
        reached.insert({arc.target, leadsOn});
    }
  }
  return found;
}

void NeedlessMoves::addOperators(const LrState& state, const TokenSet& tokens,
                                 std::map<Move, TokenSet>& found) {
  auto operators = llvm::find_if(
      state.kernel, [&](StateId item) { return followsLeftOperand(item) && !onlyEnds(item); });
  RuleId hub = operators == state.kernel.end() ? RuleId() : hubs[net.states[*operators].machine];
  if (!hub)
    return;
  auto operandsOf = [&](StateId item) {
    return llvm::map_range(net.states[item].dots, [&](DotId dot) { return net.dots[dot].operand; });
  };

  // Unless every caller just ends, some reading may need the operator where it is.
  unsigned loosest = UINT_MAX;
  for (StateId item : state.kernel)
    if (!followsLeftOperand(item))
      loosest = onlyEnds(item) && hubs[net.states[item].machine] == hub
                    ? std::min(loosest, *llvm::min_element(operandsOf(item)))
                    : 0;
  TokenSet leftOutside = loosest == UINT_MAX ? net.noTokens() : operatorsOf(state, loosest, false);
  found[Move::shift()] |= leftOutside & tokens;

  for (auto [index, reduction] : llvm::enumerate(state.reductions)) {
    TokenSet& needless = found[Move::reduce(index)];
    if (!llvm::is_contained(state.kernel, reduction.item)) {
      needless |= leftOutside & tokens;
      continue;
    }
    TokenSet taken =
        tokens & operatorsOf(state, *llvm::max_element(operandsOf(reduction.item)), true);
    if (!taken.empty() && !followsLeftOperand(reduction.item))
      needless |= taken - otherFollowers(net.states[reduction.item].machine, {}, hub);
  }
}

std::map<Move, TokenSet> NeedlessMoves::of(const LrState& state, const TokenSet& tokens) {
  std::map<Move, TokenSet> found;
  if (budget.isSpent() || tokens.empty())
    return found;
  found.emplace(Move::shift(), net.noTokens());
  for (auto [index, reduction] : llvm::enumerate(state.reductions)) {
    TokenSet& needless = found[Move::reduce(index)] = net.noTokens();
    const NetState& item = net.states[reduction.item];
    if (item.dots.size() != 1 || restricted.contains(item.machine))
      continue;
    DotId dot = item.dots.front();
    bool endsLast = !net.dots[dot].steps.back().symbol;
    // The first steps of a left-recursive rule are not all tried in the order written.
    bool hasLeftOperand =
        llvm::any_of(item.arcs, [&](const Arc& arc) { return followsLeftOperand(arc.target); });
    if (endsLast && !hasLeftOperand && dots.first[dot].intersects(tokens))
      needless = (dots.first[dot] & tokens) - otherFollowers(item.machine, dot, {});
  }
  addOperators(state, tokens, found);
  return found;
}

} // namespace anoa
