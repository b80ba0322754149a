// State splitting, after Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1)
// parser tables for non-LR(1) grammars with conflict resolution" (2010).
//
// An inadequacy is a token on which an LALR state has rival actions. Each is traced backwards, and
// every state on the way is annotated with the kernel items through which each rival gets that
// token. The states are then walked again with just those lookaheads, and two ways into a state
// share a copy of it (an isocore) if no annotation tells them apart. The canonical automaton is the
// same walk with all lookaheads, where only equal ones share.
#include "LrPhases.h"
#include "anoa/Support/Digraph.h"

#include "llvm/ADT/SmallBitVector.h"

#include <set>
#include <unordered_map>

namespace anoa {
namespace {

/// A lookahead for each kernel item.
using KernelLookaheads = std::vector<TokenSet>;

/// Where the items of the LALR states get their lookaheads from.
class LookaheadOrigins {
public:
  struct Origin {
    /// What the item has in every isocore.
    TokenSet always;
    /// The kernel items whose lookahead it has too.
    llvm::SmallBitVector kernelItems;

    Origin& operator|=(const Origin& other) {
      always |= other.always;
      kernelItems |= other.kernelItems;
      return *this;
    }
  };

  LookaheadOrigins(const Net& net, const Guides& guides, const LrStates& states)
      : net(net), guides(guides), states(states), incoming(net.states.size()),
        origins(states.size()) {
    for (StateId id : net.states.ids())
      for (const Arc& arc : net.states[id].arcs)
        incoming[arc.target].emplace_back(arc.symbol, id);
    for (auto& arcs : incoming)
      llvm::sort(arcs);
  }

  const Origin& of(LrStateId state, StateId item) {
    if (origins[state].empty())
      origins[state] = trace(states[state]);
    return origins[state][indexOf(states[state], item)];
  }

  /// Visits the origin of each item of `state` that `symbol` moves to `target`.
  template <class Visit>
  void forSources(LrStateId state, Symbol symbol, StateId target, Visit visit) {
    const auto& arcs = incoming[target];
    auto arc = llvm::lower_bound(arcs, std::pair(symbol, StateId(0)));
    for (; arc != arcs.end() && arc->first == symbol; ++arc)
      if (states[state].find(arc->second))
        visit(of(state, arc->second));
  }

private:
  static uint32_t indexOf(const LrState& state, StateId item) {
    return state.find(item) - state.items.data();
  }

  std::vector<Origin> trace(const LrState& state) const {
    std::vector<Origin> result(state.items.size(),
                               {net.noTokens(), llvm::SmallBitVector(state.kernel.size())});
    Digraph::Edges edges;
    for (uint32_t i = 0; i < state.items.size(); ++i) {
      if (i < state.kernel.size())
        result[i].kernelItems.set(i);
      for (const Arc& arc : net.states[state.items[i].state].arcs) {
        if (arc.symbol.isToken())
          continue;
        uint32_t callee = indexOf(state, net.machines[arc.symbol.rule()].initial);
        result[callee].always |= guides.first[arc.target];
        if (guides.nullable[arc.target])
          edges.emplace_back(callee, i);
      }
    }
    Digraph(result.size(), edges).propagate([&](uint32_t i) -> Origin& { return result[i]; });
    return result;
  }

  const Net& net;
  const Guides& guides;
  const LrStates& states;
  IdVector<StateId, std::vector<std::pair<Symbol, StateId>>> incoming;
  IdVector<LrStateId, std::vector<Origin>> origins;
};

/// Which of an inadequacy's rivals have its token.
using RivalSet = llvm::SmallBitVector;

struct Inadequacy {
  static constexpr int NoAction = -1;
  static constexpr int Shift = -2;
  static constexpr int Error = -3;

  TokenId token;
  /// The token's precedence, if it is shifted.
  std::optional<Precedence> shift;
  /// The reductions, or the sources of a convergence, in the order in which they win.
  llvm::SmallVector<Precedence, 2> rivals;

  /// The index of the rival that the parser takes, or one of the constants above.
  int winner(const RivalSet& present) const {
    if (!shift)
      return present.find_first();
    int first = NoAction;
    for (unsigned i : present.set_bits()) {
      auto outcome = comparePrecedence(rivals[i], *shift);
      if (outcome == LrResolution::Outcome::Shift)
        continue;
      if (outcome == LrResolution::Outcome::Error)
        return Error;
      if (first == NoAction)
        first = static_cast<int>(i);
      // A tie under %precedence counts here too: it keeps the conflict out of the other isocores.
      if (rivals[i] && *shift)
        return first;
    }
    return Shift;
  }
};

/// How the kernel of one state bears on an inadequacy at or after it.
struct Annotation {
  /// Sorted kernel items, any of which gives a rival the token if it has it; or just Always.
  using Contribution = llvm::SmallVector<uint32_t, 2>;
  static constexpr uint32_t Always = UINT32_MAX;

  uint32_t inadequacy = 0;
  llvm::SmallVector<Contribution, 2> contributions;

  static bool isAlways(const Contribution& items) { return llvm::is_contained(items, Always); }
  friend bool operator<(const Annotation& a, const Annotation& b) {
    return std::tie(a.inadequacy, a.contributions) < std::tie(b.inadequacy, b.contributions);
  }
};

class Annotations {
public:
  Annotations(const Net& net, const LrStates& states, LookaheadOrigins& origins, bool asBison)
      : net(net), states(states), origins(origins), asBison(asBison), lists(states.size()),
        filters(states.size()) {
    for (LrStateId id : states.ids())
      annotateInadequacies(id);
    if (!work.empty())
      traceBack();
  }

  /// The lookaheads of each kernel item that matter; no sets at all if none does.
  const KernelLookaheads& filter(LrStateId state) const { return filters[state]; }

  bool areCompatible(LrStateId state, const KernelLookaheads& a, const KernelLookaheads& b) const {
    return a == b || llvm::all_of(lists[state], [&](const Annotation& annotation) {
             const Inadequacy& inadequacy = inadequacies[annotation.inadequacy];
             RivalSet inA = present(annotation, a);
             RivalSet inB = present(annotation, b);
             int winnerA = inadequacy.winner(inA);
             int winnerB = inadequacy.winner(inB);
             if (winnerA == Inadequacy::NoAction || winnerB == Inadequacy::NoAction)
               return true;
             bool nested = !inA.test(inB) || !inB.test(inA);
             return winnerA == winnerB && (asBison || nested);
           });
  }

private:
  RivalSet present(const Annotation& annotation, const KernelLookaheads& lookaheads) const {
    TokenId token = inadequacies[annotation.inadequacy].token;
    RivalSet rivals(annotation.contributions.size());
    for (auto [i, items] : llvm::enumerate(annotation.contributions))
      for (uint32_t item : items)
        if (item == Annotation::Always || lookaheads[item].contains(token))
          rivals.set(i);
    return rivals;
  }

  void annotateInadequacies(LrStateId id) {
    const LrState& state = states[id];
    auto annotate = [&](const auto& rivals, const TokenSet& shifts, auto precedenceOf) {
      TokenSet contested = contestedTokens(rivals, shifts);
      for (TokenId token : contested.elements()) {
        Inadequacy inadequacy{token};
        if (shifts.contains(token))
          inadequacy.shift = net.tokenPrecedence[token];
        Annotation annotation{static_cast<uint32_t>(inadequacies.size())};
        for (const auto& rival : rivals)
          if (rival.lookahead.contains(token)) {
            inadequacy.rivals.push_back(precedenceOf(rival));
            contribute(id, origins.of(id, rival.item), token,
                       annotation.contributions.emplace_back());
          }
        inadequacies.push_back(std::move(inadequacy));
        add(id, std::move(annotation));
      }
    };
    if (!state.reductions.empty())
      annotate(state.reductions, shiftedTokens(net, state), [&](const LrReduction& reduction) {
        return net.states[reduction.item].exits[reduction.exit].precedence;
      });
    for (const LrConvergence& convergence : state.convergences)
      annotate(convergence.sources, net.noTokens(), [](const auto&) { return Precedence(); });
  }

  void contribute(LrStateId id, const LookaheadOrigins::Origin& origin, TokenId token,
                  Annotation::Contribution& items) const {
    if (origin.always.contains(token))
      items.push_back(Annotation::Always);
    for (unsigned item : origin.kernelItems.set_bits())
      if (states[id].items[item].lookahead.contains(token))
        items.push_back(item);
  }

  /// Whether the isocores of a state with this annotation may need to be told apart.
  bool matters(const Annotation& annotation) const {
    const Inadequacy& inadequacy = inadequacies[annotation.inadequacy];
    RivalSet always(annotation.contributions.size());
    llvm::SmallVector<unsigned, 2> possible;
    for (auto [i, items] : llvm::enumerate(annotation.contributions))
      if (Annotation::isAlways(items))
        always.set(i);
      else if (!items.empty())
        possible.push_back(i);
    if (!asBison && possible.size() > 1)
      return true;
    int winner = inadequacy.winner(always);
    return llvm::any_of(
        possible, [&](unsigned i) { return inadequacy.winner(RivalSet(always).set(i)) != winner; });
  }

  void add(LrStateId id, Annotation annotation) {
    for (Annotation::Contribution& items : annotation.contributions) {
      if (Annotation::isAlways(items))
        items.assign(1, Annotation::Always);
      llvm::sort(items);
      items.erase(llvm::unique(items), items.end());
    }
    if (!matters(annotation))
      return;
    auto [stored, isNew] = lists[id].insert(std::move(annotation));
    if (!isNew)
      return;
    work.emplace_back(id, &*stored);
    if (filters[id].empty())
      filters[id].assign(states[id].kernel.size(), net.noTokens());
    for (const Annotation::Contribution& items : stored->contributions)
      for (uint32_t item : items)
        if (item != Annotation::Always)
          filters[id][item].insert(inadequacies[stored->inadequacy].token);
  }

  void traceBack() {
    IdVector<LrStateId, std::vector<std::pair<LrStateId, Symbol>>> predecessors(states.size());
    for (LrStateId id : states.ids())
      for (const LrTransition& transition : states[id].transitions)
        predecessors[transition.target].emplace_back(id, transition.symbol);
    while (!work.empty()) {
      auto [id, later] = work.back();
      work.pop_back();
      for (auto [predecessor, symbol] : predecessors[id])
        add(predecessor, stepBack(*later, id, predecessor, symbol));
    }
  }

  Annotation stepBack(const Annotation& later, LrStateId id, LrStateId predecessor, Symbol symbol) {
    TokenId token = inadequacies[later.inadequacy].token;
    Annotation earlier{later.inadequacy};
    for (const Annotation::Contribution& laterItems : later.contributions) {
      Annotation::Contribution& items = earlier.contributions.emplace_back();
      for (uint32_t item : laterItems)
        if (item == Annotation::Always)
          items.push_back(item);
        else
          origins.forSources(predecessor, symbol, states[id].kernel[item], [&](const auto& origin) {
            contribute(predecessor, origin, token, items);
          });
    }
    return earlier;
  }

  const Net& net;
  const LrStates& states;
  LookaheadOrigins& origins;
  bool asBison;
  std::vector<Inadequacy> inadequacies;
  IdVector<LrStateId, std::set<Annotation>> lists;
  IdVector<LrStateId, KernelLookaheads> filters;
  std::vector<std::pair<LrStateId, const Annotation*>> work;
};

/// The order of the walk, and of the isocores tried, decides which states share. It is Bison's.
class Splitter {
public:
  struct Isocore {
    LrStateId core;
    std::vector<LrTransition> transitions;
    KernelLookaheads lookaheads;
    /// An LALR state is free for the first transition that comes to it.
    bool isTaken = false;
    /// The isocores of one core form a ring.
    LrStateId next;
  };

  /// Without annotations, builds the canonical automaton.
  Splitter(const Net& net, const LrStates& cores, LookaheadOrigins& origins,
           const Annotations* annotations, AutomatonSize& size)
      : net(net), cores(cores), origins(origins), annotations(annotations), size(size) {
    for (LrStateId id : cores.ids())
      isocores.push_back({id, cores[id].transitions, {}, false, id});
  }

  std::optional<IdVector<LrStateId, Isocore>> split() {
    for (size_t next = 0; next < isocores.size(); ++next)
      for (size_t i = 0; i < isocores[LrStateId(next)].transitions.size(); ++i) {
        if (LrStateId grown = follow(LrStateId(next), i))
          passOn(grown);
        if (size.isTooLarge())
          return std::nullopt;
      }
    return std::move(isocores);
  }

private:
  /// Follows the transitions of `grown` again, and so on while lookaheads grow.
  void passOn(LrStateId grown) {
    std::vector<std::pair<LrStateId, size_t>> path{{grown, 0}};
    while (!path.empty() && !size.isTooLarge()) {
      auto [id, index] = path.back();
      ++path.back().second;
      const std::vector<LrTransition>& transitions = isocores[id].transitions;
      // The main walk has yet to come to a target that is free, and to all after it.
      if (index == transitions.size() || !isocores[transitions[index].target].isTaken)
        path.pop_back();
      else if (LrStateId successor = follow(id, index))
        path.emplace_back(successor, 0);
    }
  }

  /// Points a transition at an isocore that suits it. Gives that isocore if its lookaheads grew.
  LrStateId follow(LrStateId from, size_t index) {
    auto [symbol, current] = isocores[from].transitions[index];
    LrStateId core = isocores[current].core;
    if (annotations && annotations->filter(core).empty()) {
      isocores[current].isTaken = true;
      return {};
    }
    KernelLookaheads lookaheads = lookaheadsAfter(from, symbol, core);
    LrStateId target =
        annotations ? findCompatible(current, lookaheads) : findEqual(core, lookaheads);
    isocores[from].transitions[index].target = target;
    Isocore& isocore = isocores[target];
    if (!std::exchange(isocore.isTaken, true)) {
      isocore.lookaheads = std::move(lookaheads);
      return {};
    }
    bool grew = false;
    for (auto [known, added] : llvm::zip_equal(isocore.lookaheads, lookaheads))
      grew |= known.absorb(added);
    return grew ? target : LrStateId();
  }

  KernelLookaheads lookaheadsAfter(LrStateId from, Symbol symbol, LrStateId core) {
    const Isocore& source = isocores[from];
    KernelLookaheads lookaheads(cores[core].kernel.size(), net.noTokens());
    for (size_t i = 0; i < lookaheads.size(); ++i) {
      if (annotations && annotations->filter(core)[i].empty())
        continue;
      origins.forSources(source.core, symbol, cores[core].kernel[i], [&](const auto& origin) {
        lookaheads[i] |= origin.always;
        if (!source.lookaheads.empty())
          for (unsigned item : origin.kernelItems.set_bits())
            lookaheads[i] |= source.lookaheads[item];
      });
      if (annotations)
        lookaheads[i] &= annotations->filter(core)[i];
    }
    return lookaheads;
  }

  LrStateId findCompatible(LrStateId current, const KernelLookaheads& lookaheads) {
    LrStateId id = current;
    for (;; id = isocores[id].next) {
      const Isocore& isocore = isocores[id];
      if (!isocore.isTaken ||
          annotations->areCompatible(isocore.core, isocore.lookaheads, lookaheads))
        return id;
      if (isocore.next == current)
        break;
    }
    LrStateId copy = copyOf(current);
    isocores[id].next = copy;
    return copy;
  }

  LrStateId findEqual(LrStateId core, const KernelLookaheads& lookaheads) {
    size_t hash =
        llvm::hash_combine(core, llvm::hash_combine_range(lookaheads.begin(), lookaheads.end()));
    for (auto [key, id] : llvm::make_range(byLookaheads.equal_range(hash)))
      if (isocores[id].core == core && isocores[id].lookaheads == lookaheads)
        return id;
    LrStateId id = isocores[core].isTaken ? copyOf(core) : core;
    byLookaheads.emplace(hash, id);
    return id;
  }

  LrStateId copyOf(LrStateId original) {
    size.add(cores[isocores[original].core]);
    return isocores.add(
        {isocores[original].core, isocores[original].transitions, {}, false, original});
  }

  const Net& net;
  const LrStates& cores;
  LookaheadOrigins& origins;
  const Annotations* annotations;
  AutomatonSize& size;
  IdVector<LrStateId, Isocore> isocores;
  std::unordered_multimap<size_t, LrStateId> byLookaheads;
};

} // namespace

bool splitStates(const Net& net, const Guides& guides, const LrOptions& options, LrStates& states,
                 AutomatonSize& size) {
  LookaheadOrigins origins(net, guides, states);
  std::optional<Annotations> annotations;
  if (options.method == LrMethod::Ielr)
    annotations.emplace(net, states, origins, options.mergeAsBison);
  auto isocores =
      Splitter(net, states, origins, annotations ? &*annotations : nullptr, size).split();
  if (!isocores)
    return false;
  states.resize(isocores->size());
  for (LrStateId id : states.ids()) {
    Splitter::Isocore& isocore = (*isocores)[id];
    if (isocore.core != id) {
      states[id].kernel = states[isocore.core].kernel;
      states[id].items = states[isocore.core].items;
    }
    states[id].transitions = std::move(isocore.transitions);
  }
  return true;
}

} // namespace anoa
