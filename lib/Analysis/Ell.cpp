#include "anoa/Analysis/Ell.h"

#include "anoa/Support/Digraph.h"

#include "llvm/ADT/DenseSet.h"

namespace anoa {
namespace {

/// The calls that the used rules can make before they have read a token.
std::vector<Call> findLeadingCalls(const Net& net, const Guides& guides) {
  std::vector<Call> calls;
  IdVector<StateId, bool> seen(net.states.size());
  for (RuleId rule : net.machines.ids()) {
    if (!guides.used[rule])
      continue;
    llvm::SmallVector<StateId> work{net.machines[rule].initial};
    for (size_t i = 0; i < work.size(); ++i) // NOLINT(modernize-loop-convert): it grows
      for (const Arc& arc : net.states[work[i]].arcs) {
        if (arc.symbol.isToken())
          continue;
        calls.push_back({work[i], arc.symbol.rule()});
        if (guides.nullable[net.machines[arc.symbol.rule()].initial] && !seen[arc.target]) {
          seen[arc.target] = true;
          work.push_back(arc.target);
        }
      }
  }
  return calls;
}

/// Keeps the calls that lie on a cycle, and gives the shortest cycle through the first rule of
/// each strongly connected group.
std::vector<CallCycle> findCallCycles(const Net& net, std::vector<Call>& calls) {
  auto caller = [&](const Call& call) { return net.states[call.from].machine; };
  Digraph::Edges edges;
  for (const Call& call : calls)
    edges.emplace_back(caller(call).index(), call.callee.index());
  std::vector<uint32_t> group = Digraph(net.machines.size(), edges).components().of;
  llvm::erase_if(calls, [&](const Call& call) {
    return group[caller(call).index()] != group[call.callee.index()];
  });
  IdVector<RuleId, std::vector<Call>> callsOf(net.machines.size());
  for (const Call& call : calls)
    callsOf[caller(call)].push_back(call);

  std::vector<CallCycle> cycles;
  IdVector<RuleId, Call> reachedBy(net.machines.size());
  for (RuleId root : net.machines.ids()) {
    if (callsOf[root].empty() || reachedBy[root].from)
      continue;
    std::vector<RuleId> work{root};
    for (size_t i = 0; i < work.size(); ++i) // NOLINT(modernize-loop-convert): it grows
      for (const Call& call : callsOf[work[i]])
        if (!reachedBy[call.callee].from) {
          reachedBy[call.callee] = call;
          work.push_back(call.callee);
        }
    CallCycle cycle{reachedBy[root]};
    while (caller(cycle.back()) != root)
      cycle.push_back(reachedBy[caller(cycle.back())]);
    std::ranges::reverse(cycle);
    cycles.push_back(std::move(cycle));
  }
  return cycles;
}

using CallSet = llvm::DenseSet<std::pair<StateId, RuleId>>;

void findOverlaps(const Net& net, const Guides& guides, StateId id, const CallSet& recursive,
                  std::vector<EllConflict>& conflicts) {
  // The pairs of a state's arcs can be millions. Past so many, an arc is paired with just one.
  constexpr size_t MostPairs = 10000;
  const NetState& state = net.states[id];
  auto competes = [&](const Arc& arc) {
    return arc.symbol.isToken() || !recursive.contains({id, arc.symbol.rule()});
  };
  TokenSet taken = net.noTokens();
  auto compare = [&](const TokenSet& guide, size_t earlierArcs, std::optional<Symbol> symbol) {
    if (guide.intersects(taken))
      for (const Arc& earlier : llvm::ArrayRef(state.arcs).take_front(earlierArcs)) {
        if (earlier.symbol.isToken() ? !guide.contains(earlier.symbol.token()) : !competes(earlier))
          continue;
        TokenSet shared = guides.guide(net, earlier) & guide;
        if (shared.empty())
          continue;
        conflicts.push_back({EllConflict::Kind::Guide, id, shared, earlier.symbol, symbol});
        if (symbol && conflicts.size() > MostPairs)
          break;
      }
    taken |= guide;
  };
  for (auto [index, arc] : llvm::enumerate(state.arcs))
    if (arc.symbol.isToken())
      taken.insert(arc.symbol.token());
    else if (competes(arc))
      compare(guides.guide(net, arc), index, arc.symbol);
  if (state.isFinal())
    compare(guides.follow[state.machine], state.arcs.size(), std::nullopt);
}

} // namespace

StateId findLoopState(const Net& net, const Guides& guides, RuleId rule) {
  const Arc* arc = net.states[net.machines[rule].initial].arcOn(rule);
  return arc && !guides.nullable[arc->target] ? arc->target : StateId();
}

std::vector<EllConflict> findEllConflicts(const Net& net, const Guides& guides,
                                          DirectRecursion direct) {
  CallSet recursive;
  std::vector<Call> calls = findLeadingCalls(net, guides);
  if (direct == DirectRecursion::IsLoop)
    llvm::erase_if(calls, [&](const Call& call) {
      if (call.from != net.machines[call.callee].initial ||
          !findLoopState(net, guides, call.callee))
        return false;
      recursive.insert({call.from, call.callee});
      return true;
    });

  std::vector<EllConflict> conflicts;
  for (CallCycle& cycle : findCallCycles(net, calls)) {
    Call call = cycle.front();
    conflicts.push_back({EllConflict::Kind::LeftRecursion, call.from,
                         guides.first[net.machines[call.callee].initial], call.callee, std::nullopt,
                         std::move(cycle)});
  }
  for (const Call& call : calls)
    recursive.insert({call.from, call.callee});
  for (StateId id : net.states.ids())
    if (guides.used[net.states[id].machine])
      findOverlaps(net, guides, id, recursive, conflicts);
  return conflicts;
}

std::vector<CallCycle> findLeftRecursion(const Net& net, const Guides& guides) {
  std::vector<Call> calls = findLeadingCalls(net, guides);
  return findCallCycles(net, calls);
}

std::vector<CallCycle> findCircularDerivations(const Net& net, const Guides& guides) {
  std::vector<Call> calls = findLeadingCalls(net, guides);
  llvm::erase_if(calls, [&](const Call& call) {
    return !guides.nullable[net.states[call.from].arcOn(call.callee)->target];
  });
  return findCallCycles(net, calls);
}

} // namespace anoa
