#include "anoa/Analysis/EllK.h"

#include "anoa/Analysis/Ell.h"

#include "llvm/ADT/SetVector.h"

#include <set>

namespace anoa {
namespace {

/// Bounds the sequences that are made or compared, for all k together.
constexpr size_t MostLookaheadSteps = 1000000;

using Lookahead = llvm::SmallVector<TokenId, MostEllLookahead>;
/// Sequences cut off at k tokens. A shorter one is all that there was to read.
using Lookaheads = std::set<Lookahead>;

/// The guide sets for one k. Nothing that it says counts once the steps are spent.
class LongGuides {
public:
  LongGuides(const Net& net, const Guides& guides, unsigned k, size_t& steps)
      : net(net), guides(guides), k(k), steps(steps), first(net.states.size()) {
    computeFirst();
  }

  bool isSpent() const { return steps > MostLookaheadSteps; }

  std::optional<EllLookahead::Overlap> findOverlap(llvm::ArrayRef<StateId> states) {
    IdVector<RuleId, Lookaheads> follow = computeFollow();
    for (StateId state : states)
      if (std::optional<Lookahead> shared = overlapAt(state, follow[net.states[state].machine]))
        return EllLookahead::Overlap{state, {shared->begin(), shared->end()}};
    return std::nullopt;
  }

  /// Tests each rule once for each set that can follow it on some stack of calls.
  bool isDisjointInContext(llvm::ArrayRef<StateId> states) {
    using Context = std::pair<RuleId, Lookaheads>;
    std::set<Context> seen;
    std::vector<const Context*> work;
    auto reach = [&](RuleId rule, Lookaheads follow) {
      if (auto [entry, isNew] = seen.emplace(rule, std::move(follow)); isNew)
        work.push_back(&*entry);
    };
    for (RuleId start : net.starts)
      reach(start, {Lookahead()});
    while (!work.empty() && !isSpent()) {
      const auto& [rule, follow] = *work.back();
      work.pop_back();
      for (StateId state : net.machines[rule].states) {
        ++steps;
        if (std::ranges::binary_search(states, state) && overlapAt(state, follow))
          return false;
        for (const Arc& arc : net.states[state].arcs)
          if (arc.symbol.isRule())
            reach(arc.symbol.rule(), concatenate(first[arc.target], follow));
      }
    }
    return !isSpent();
  }

private:
  Lookaheads concatenate(const Lookaheads& fronts, const Lookaheads& backs) {
    Lookaheads result;
    // The distinct beginnings of `backs`, by the room that a front leaves.
    std::vector<std::vector<Lookahead>> beginnings(k + 1);
    for (const Lookahead& front : fronts) {
      if (isSpent())
        break;
      size_t room = k - front.size();
      std::vector<Lookahead>& fitting = beginnings[room];
      if (fitting.empty()) {
        for (llvm::ArrayRef<TokenId> back : backs)
          if (fitting.empty() || back.take_front(room) != llvm::ArrayRef(fitting.back()))
            fitting.emplace_back(back.take_front(room));
        steps += backs.size();
      }
      for (const Lookahead& back : fitting) {
        Lookahead joined = front;
        joined.append(back);
        result.insert(result.end(), std::move(joined));
      }
      steps += fitting.size() + 1;
    }
    return result;
  }

  /// What the machine can read from the start of `arc` to its own end.
  Lookaheads through(const Arc& arc) {
    if (arc.symbol.isToken())
      return concatenate({Lookahead{arc.symbol.token()}}, first[arc.target]);
    return concatenate(first[net.machines[arc.symbol.rule()].initial], first[arc.target]);
  }

  static bool grow(Lookaheads& set, Lookaheads more) {
    size_t before = set.size();
    set.merge(more);
    return set.size() != before;
  }

  void computeFirst() {
    IdVector<StateId, std::vector<StateId>> users(net.states.size());
    llvm::SetVector<StateId> work;
    for (StateId id : net.states.ids()) {
      if (!guides.used[net.states[id].machine])
        continue;
      work.insert(id);
      for (const Arc& arc : net.states[id].arcs) {
        users[arc.target].push_back(id);
        if (arc.symbol.isRule())
          users[net.machines[arc.symbol.rule()].initial].push_back(id);
      }
    }
    while (!work.empty() && !isSpent()) {
      StateId id = work.pop_back_val();
      bool hasGrown = net.states[id].isFinal() && first[id].emplace().second;
      for (const Arc& arc : net.states[id].arcs)
        hasGrown |= grow(first[id], through(arc));
      if (hasGrown)
        work.insert(users[id].begin(), users[id].end());
    }
  }

  IdVector<RuleId, Lookaheads> computeFollow() {
    IdVector<RuleId, Lookaheads> follow(net.machines.size());
    llvm::SetVector<RuleId> work(net.starts.begin(), net.starts.end());
    for (RuleId start : net.starts)
      follow[start].emplace();
    while (!work.empty() && !isSpent()) {
      RuleId rule = work.pop_back_val();
      for (StateId state : net.machines[rule].states)
        for (const Arc& arc : net.states[state].arcs)
          if (arc.symbol.isRule() &&
              grow(follow[arc.symbol.rule()], concatenate(first[arc.target], follow[rule])))
            work.insert(arc.symbol.rule());
    }
    return follow;
  }

  std::optional<Lookahead> overlapAt(StateId id, const Lookaheads& follow) {
    const NetState& state = net.states[id];
    Lookaheads taken = state.isFinal() ? follow : Lookaheads();
    steps += taken.size();
    for (const Arc& arc : state.arcs) {
      Lookaheads guide = concatenate(through(arc), follow);
      // Merging leaves behind what was taken already.
      taken.merge(guide);
      if (!guide.empty())
        return *guide.begin();
    }
    return std::nullopt;
  }

  const Net& net;
  const Guides& guides;
  unsigned k;
  size_t& steps;
  IdVector<StateId, Lookaheads> first;
};

} // namespace

EllLookahead findEllLookahead(const Net& net, const Guides& guides) {
  std::vector<EllConflict> conflicts = findEllConflicts(net, guides);
  if (conflicts.empty())
    return {.least = 1};
  // Where one token decides, so do more.
  std::vector<StateId> undecided;
  for (const EllConflict& conflict : conflicts) {
    assert(conflict.kind == EllConflict::Kind::Guide && "the net has no left recursion");
    undecided.push_back(conflict.state);
  }
  llvm::sort(undecided);
  undecided.erase(llvm::unique(undecided), undecided.end());

  EllLookahead result{.failsUpTo = 1};
  result.overlap = {conflicts[0].state, {*conflicts[0].tokens.elements().begin()}};
  size_t steps = 0;
  for (unsigned k = 2; k <= MostEllLookahead && !result.least; ++k) {
    LongGuides longGuides(net, guides, k, steps);
    std::optional<EllLookahead::Overlap> overlap = longGuides.findOverlap(undecided);
    if (longGuides.isSpent())
      break;
    if (overlap) {
      result.failsUpTo = k;
      result.overlap = std::move(overlap);
    } else {
      result.least = k;
    }
  }
  // Contexts can be many, so they get their own steps, and cannot spoil the search above.
  steps = 0;
  for (unsigned k = 2; k <= result.failsUpTo && !result.leastInContext; ++k) {
    LongGuides longGuides(net, guides, k, steps);
    if (longGuides.isDisjointInContext(undecided))
      result.leastInContext = k;
  }
  return result;
}

} // namespace anoa
