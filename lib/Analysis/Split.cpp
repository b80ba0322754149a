// State splitting, after Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1)
// parser tables for non-LR(1) grammars with conflict resolution" (2010).
//
// An inadequacy is a token on which an LALR state has rival actions. Each is traced backwards, and
// every state on the way is annotated with the kernel items through which each rival gets that
// token. The states are then walked again with just those lookaheads, and two ways into a state
// share a copy of it (an isocore) if no annotation tells them apart. The canonical automaton is the
// same walk with all lookaheads, where only equal ones share.
//
// An annotation has a set of items for each rival, so tracing back is a subset construction. Tries
// keep it small. But the machines of a net have loops, and items that meet, and then twenty states
// can have millions of annotations, nearly all for lookaheads that no input brings about. Where
// they grow like that, the walk is tried without them: it carries each lookahead that can reach an
// inadequacy, and only equal ones share. That may split more states, but they act the same.
//
// All of this is charged in steps, each about as long as a lookup in a small table.
#include "LrPhases.h"
#include "anoa/Support/Digraph.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/SmallBitVector.h"

#include <map>
#include <set>
#include <unordered_map>

namespace anoa {
namespace {

/// A lookahead for each kernel item.
using KernelLookaheads = std::vector<TokenSet>;
/// The lookaheads that matter in each LALR state; no sets at all if none does.
using Filters = IdVector<LrStateId, KernelLookaheads>;

/// For making or combining one set of tokens.
size_t stepsPerTokenSet(const Net& net) { return 2 + net.tokenPrecedence.size() / 128; }

/// Where the items of the LALR states get their lookaheads from.
class LookaheadOrigins {
public:
  struct Origin {
    /// What the item has in every isocore.
    TokenSet always;
    /// The kernel items that pass their lookahead to it. The bits are allocated with the first.
    llvm::SmallBitVector callers;
    /// If it is a kernel item. A bit for that would make a state's origins quadratic in size.
    std::optional<uint32_t> self;

    template <class Visit> void forKernelItems(Visit visit) const {
      if (self)
        visit(*self);
      for (unsigned item : callers.set_bits())
        visit(item);
    }

    Origin& operator|=(const Origin& other) {
      always |= other.always;
      callers |= other.callers;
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
    if (origins[state].empty()) {
      origins[state] = trace(states[state]);
      for (const Origin& origin : origins[state])
        unpaid += origin.callers.size() / BitsPerStep;
    }
    return origins[state][indexOf(states[state], item)];
  }

  /// For the memory that `of` has taken since the last call.
  size_t takeSteps() { return std::exchange(unpaid, 0); }

  /// Visits the origin of each item of `state` that `symbol` moves to `target`. Gives its steps.
  template <class Visit>
  size_t forSources(LrStateId state, Symbol symbol, StateId target, Visit visit) {
    const auto& arcs = incoming[target];
    auto arc = llvm::lower_bound(arcs, std::pair(symbol, StateId(0)));
    size_t steps = 1;
    for (; arc != arcs.end() && arc->first == symbol; ++arc, ++steps)
      if (states[state].find(arc->second)) {
        const Origin& origin = of(state, arc->second);
        steps += 1 + origin.self.has_value() + origin.callers.count() + origin.callers.size() / 256;
        visit(origin);
      }
    return steps + takeSteps();
  }

private:
  static constexpr size_t BitsPerStep = 32;

  static uint32_t indexOf(const LrState& state, StateId item) {
    return state.find(item) - state.items.data();
  }

  std::vector<Origin> trace(const LrState& state) const {
    std::vector<Origin> result(state.items.size(), {net.noTokens()});
    Digraph::Edges edges;
    for (uint32_t i = 0; i < state.items.size(); ++i) {
      for (const Arc& arc : net.states[state.items[i].state].arcs) {
        if (arc.symbol.isToken())
          continue;
        uint32_t callee = indexOf(state, net.machines[arc.symbol.rule()].initial);
        result[callee].always |= guides.first[arc.target];
        if (!guides.nullable[arc.target])
          continue;
        edges.emplace_back(callee, i);
        if (i < state.kernel.size()) {
          result[callee].callers.resize(state.kernel.size());
          result[callee].callers.set(i);
        }
      }
    }
    Digraph(result.size(), edges).propagate([&](uint32_t i) -> Origin& { return result[i]; });
    for (uint32_t i = 0; i < state.kernel.size(); ++i)
      result[i].self = i;
    return result;
  }

  const Net& net;
  const Guides& guides;
  const LrStates& states;
  IdVector<StateId, std::vector<std::pair<Symbol, StateId>>> incoming;
  IdVector<LrStateId, std::vector<Origin>> origins;
  size_t unpaid = 0;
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
  llvm::SmallVector<Exit, 2> rivals;
  /// A rival's item, to blame for the work.
  StateId item;

  /// Inadequacies with one key are decided alike, wherever they are, and so share annotations.
  auto key() const {
    std::vector<unsigned> levels;
    for (const Exit& rival : rivals)
      levels.push_back(2 * rival.precedence.level + rival.hasPrec);
    return std::tuple(token, shift.has_value(), std::move(levels));
  }

  /// The reduction `first`, or the one whose `%prec` outranks it.
  int highest(const RivalSet& present, int first) const {
    for (unsigned i : present.set_bits())
      if (rivals[first].hasPrec && rivals[first].precedence && rivals[i].hasPrec &&
          rivals[i].precedence.level > rivals[first].precedence.level)
        first = static_cast<int>(i);
    return first;
  }

  /// The index of the rival that the parser takes, or one of the constants above.
  int winner(const RivalSet& present) const {
    if (!shift)
      return highest(present, present.find_first());
    int first = NoAction;
    for (unsigned i : present.set_bits()) {
      auto outcome = comparePrecedence(rivals[i].precedence, *shift);
      if (outcome == LrResolution::Outcome::Shift)
        continue;
      if (outcome == LrResolution::Outcome::Error)
        return Error;
      if (first == NoAction)
        first = static_cast<int>(i);
      // A tie under %precedence counts here too: it keeps the conflict out of the other isocores.
      if (rivals[i].precedence && *shift)
        return highest(present, first);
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
  size_t weight() const {
    size_t sum = contributions.size();
    for (const Contribution& items : contributions)
      sum += items.size();
    return sum;
  }
  friend bool operator<(const Annotation& a, const Annotation& b) {
    return std::tie(a.inadequacy, a.contributions) < std::tie(b.inadequacy, b.contributions);
  }
};

class Annotations {
public:
  Annotations(const Net& net, const LrStates& states, LookaheadOrigins& origins,
              const LrOptions& options, AutomatonSize& size)
      : net(net), states(states), origins(origins), asBison(options.mergeAsBison),
        leavesConflictsOpen(options.splitsOnlyForPrecedence), size(size), lists(states.size()),
        filters(states.size()) {
    for (LrStateId id : states.ids())
      if (!size.passesLimit())
        annotateInadequacies(id);
    if (work.empty())
      return;
    predecessors.resize(states.size());
    for (LrStateId id : states.ids())
      for (const LrTransition& transition : states[id].transitions)
        predecessors[transition.target].emplace_back(id, transition.symbol);
  }

  /// Goes on for about so many steps, and says whether the annotations are then complete.
  bool traceBack(size_t steps) {
    size_t before = size.budget.spent();
    while (!work.empty() && size.budget.spent() - before < steps && !size.passesLimit()) {
      auto [id, later] = work.back();
      work.pop_back();
      for (auto [predecessor, symbol] : predecessors[id])
        if (!size.passesLimit())
          add(predecessor, stepBack(*later, id, predecessor, symbol));
    }
    return work.empty() && !size.passesLimit();
  }

  /// Of the annotations so far.
  const Filters& filter() const { return filters; }

  /// At least what filter() will be, found for each item apart and so in polynomial time. It is
  /// incomplete if `budget` runs out.
  Filters widestFilter(Budget& budget) const {
    Filters widest = filters;
    llvm::SetVector<LrStateId> grown;
    for (LrStateId id : states.ids())
      if (!widest[id].empty())
        grown.insert(id);
    while (!grown.empty() && !budget.isSpent()) {
      LrStateId id = grown.pop_back_val();
      for (auto [from, symbol] : predecessors[id])
        for (auto [index, item] : llvm::enumerate(states[id].kernel)) {
          auto widen = [&, from = from, index = index](const LookaheadOrigins::Origin& origin) {
            TokenSet passed = widest[id][index] - origin.always;
            origin.forKernelItems([&](uint32_t source) {
              widest[from].resize(states[from].kernel.size(), net.noTokens());
              if (widest[from][source].absorb(passed))
                grown.insert(from);
            });
          };
          budget.spend(stepsPerTokenSet(net) * origins.forSources(from, symbol, item, widen));
        }
    }
    return widest;
  }

  bool areCompatible(LrStateId state, const KernelLookaheads& a, const KernelLookaheads& b) const {
    size.budget.spend(a.size() * stepsPerTokenSet(net) / 2);
    return a == b || llvm::all_of(lists[state], [&](const Annotation& annotation) {
             const Inadequacy& inadequacy = inadequacies[annotation.inadequacy];
             size.spendOn(inadequacy.item, 4 + annotation.weight());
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

  static bool mayRemoveOthers(const Exit& exit, std::optional<Precedence> shift) {
    auto outcome = comparePrecedence(exit.precedence, shift.value_or(Precedence()));
    return outcome ? outcome != LrResolution::Outcome::Shift : exit.hasPrec;
  }

  void annotateInadequacies(LrStateId id) {
    const LrState& state = states[id];
    auto annotate = [&](const auto& rivals, const TokenSet& shifts, auto exitOf) {
      TokenSet contested = contestedTokens(rivals, shifts);
      for (TokenId token : contested.elements()) {
        Inadequacy inadequacy{token};
        if (shifts.contains(token))
          inadequacy.shift = net.tokenPrecedence[token];
        Annotation annotation;
        for (const auto& rival : rivals)
          if (rival.lookahead.contains(token) &&
              (!leavesConflictsOpen || mayRemoveOthers(exitOf(rival), inadequacy.shift))) {
            inadequacy.rivals.push_back(exitOf(rival));
            inadequacy.item = rival.item;
            contribute(id, origins.of(id, rival.item), token,
                       annotation.contributions.emplace_back());
          }
        size.budget.spend(origins.takeSteps());
        if (inadequacy.rivals.size() + inadequacy.shift.has_value() < 2)
          continue;
        auto [number, isNew] = numbers.try_emplace(inadequacy.key(), inadequacies.size());
        if (isNew)
          inadequacies.push_back(std::move(inadequacy));
        annotation.inadequacy = number->second;
        add(id, std::move(annotation));
        if (size.passesLimit())
          return;
      }
    };
    if (!state.reductions.empty())
      annotate(state.reductions, shiftedTokens(net, state), [&](const LrReduction& reduction) {
        return net.states[reduction.item].exits[reduction.exit];
      });
    for (const LrConvergence& convergence : state.convergences)
      annotate(convergence.sources, net.noTokens(), [](const auto&) { return Exit(); });
  }

  void contribute(LrStateId id, const LookaheadOrigins::Origin& origin, TokenId token,
                  Annotation::Contribution& items) const {
    if (origin.always.contains(token))
      items.push_back(Annotation::Always);
    origin.forKernelItems([&](uint32_t item) {
      if (states[id].items[item].lookahead.contains(token))
        items.push_back(item);
    });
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
    // Keeping one takes a search in a tree, and memory.
    constexpr size_t StepsToKeep = 20;
    StateId blamed = inadequacies[annotation.inadequacy].item;
    size.spendOn(blamed, 4 + annotation.weight());
    for (Annotation::Contribution& items : annotation.contributions) {
      if (Annotation::isAlways(items))
        items.assign(1, Annotation::Always);
      llvm::sort(items);
      items.erase(llvm::unique(items), items.end());
    }
    if (!matters(annotation))
      return;
    size.spendOn(blamed, StepsToKeep + 2 * annotation.weight());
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

  Annotation stepBack(const Annotation& later, LrStateId id, LrStateId predecessor, Symbol symbol) {
    TokenId token = inadequacies[later.inadequacy].token;
    Annotation earlier{later.inadequacy};
    size_t steps = 0;
    for (const Annotation::Contribution& laterItems : later.contributions) {
      Annotation::Contribution& items = earlier.contributions.emplace_back();
      for (uint32_t item : laterItems)
        if (item == Annotation::Always)
          items.push_back(item);
        else
          steps += origins.forSources(
              predecessor, symbol, states[id].kernel[item],
              [&](const auto& origin) { contribute(predecessor, origin, token, items); });
    }
    size.spendOn(inadequacies[later.inadequacy].item, steps);
    return earlier;
  }

  const Net& net;
  const LrStates& states;
  LookaheadOrigins& origins;
  bool asBison;
  bool leavesConflictsOpen;
  AutomatonSize& size;
  std::vector<Inadequacy> inadequacies;
  std::map<decltype(Inadequacy().key()), uint32_t> numbers;
  IdVector<LrStateId, std::vector<std::pair<LrStateId, Symbol>>> predecessors;
  IdVector<LrStateId, std::set<Annotation>> lists;
  Filters filters;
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

  using Isocores = IdVector<LrStateId, Isocore>;

  /// Without annotations, only equal lookaheads share. Without a filter, all are carried.
  Splitter(const Net& net, const LrStates& cores, LookaheadOrigins& origins, const Filters* filter,
           const Annotations* annotations, AutomatonSize& size)
      : net(net), cores(cores), origins(origins), filter(filter), annotations(annotations),
        size(size) {
    for (LrStateId id : cores.ids())
      isocores.push_back({id, cores[id].transitions, {}, false, id});
  }

  std::optional<Isocores> split() {
    for (size_t next = 0; next < isocores.size(); ++next)
      for (size_t i = 0; i < isocores[LrStateId(next)].transitions.size(); ++i) {
        if (LrStateId grown = follow(LrStateId(next), i))
          passOn(grown);
        if (size.passesLimit())
          return std::nullopt;
      }
    return std::move(isocores);
  }

private:
  /// Follows the transitions of `grown` again, and so on while lookaheads grow.
  void passOn(LrStateId grown) {
    std::vector<std::pair<LrStateId, size_t>> path{{grown, 0}};
    while (!path.empty() && !size.passesLimit()) {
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
    size.budget.spend();
    if (filter && (*filter)[core].empty()) {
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
    size_t steps = lookaheads.size();
    for (size_t i = 0; i < lookaheads.size(); ++i) {
      if (filter && (*filter)[core][i].empty())
        continue;
      steps +=
          origins.forSources(source.core, symbol, cores[core].kernel[i], [&](const auto& origin) {
            lookaheads[i] |= origin.always;
            if (!source.lookaheads.empty())
              origin.forKernelItems(
                  [&](uint32_t item) { lookaheads[i] |= source.lookaheads[item]; });
          });
      if (filter)
        lookaheads[i] &= (*filter)[core][i];
    }
    size.budget.spend(steps * stepsPerTokenSet(net) / 2);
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
  const Filters* filter;
  const Annotations* annotations;
  AutomatonSize& size;
  Isocores isocores;
  std::unordered_multimap<size_t, LrStateId> byLookaheads;
};

/// Takes at most a quarter of the steps that are left. If it fails, only those are charged.
std::optional<Splitter::Isocores> splitWithoutAnnotations(const Net& net, const LrStates& states,
                                                          LookaheadOrigins& origins,
                                                          const Annotations& unfinished,
                                                          AutomatonSize& size) {
  AutomatonSize trial(net, size.budget.left() / 4);
  for (const LrState& state : states)
    if (!trial.passesLimit())
      trial.add(state);
  Filters filter = unfinished.widestFilter(trial.budget);
  std::optional<Splitter::Isocores> isocores;
  if (!trial.passesLimit())
    isocores = Splitter(net, states, origins, &filter, nullptr, trial).split();
  size.budget.spend(trial.budget.spent());
  if (isocores)
    for (const Splitter::Isocore& copy : llvm::drop_begin(*isocores, states.size()))
      size.add(states[copy.core]);
  return isocores;
}

std::optional<Splitter::Isocores> findIsocores(const Net& net, const Guides& guides,
                                               const LrOptions& options, const LrStates& states,
                                               AutomatonSize& size) {
  // Beyond this, and a multiple of the steps for the LR(0) states, annotations are exploding.
  constexpr size_t UsualSteps = 2000000;
  constexpr size_t UsualMultiple = 20;
  LookaheadOrigins origins(net, guides, states);
  if (options.method == LrMethod::Canonical)
    return Splitter(net, states, origins, nullptr, nullptr, size).split();
  size_t usual = std::min(UsualSteps + UsualMultiple * size.budget.spent(), size.budget.left() / 4);
  Annotations annotations(net, states, origins, options, size);
  // A Bison file counts its conflicts by state, so it must have just Bison's states.
  if (!options.mergeAsBison && !annotations.traceBack(usual))
    if (auto isocores = splitWithoutAnnotations(net, states, origins, annotations, size))
      return isocores;
  if (!annotations.traceBack(SIZE_MAX))
    return std::nullopt;
  return Splitter(net, states, origins, &annotations.filter(), &annotations, size).split();
}

} // namespace

bool splitStates(const Net& net, const Guides& guides, const LrOptions& options, LrStates& states,
                 AutomatonSize& size) {
  std::optional<Splitter::Isocores> isocores = findIsocores(net, guides, options, states, size);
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
