#include "Lookahead.h"

#include "Interner.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"

#include <set>

namespace anoa {
namespace {

/// The top of a stack, of LR states or of machine states.
using StackTop = llvm::SmallVector<uint32_t, 8>;

StackTop pushForgetting(StackTop stack, uint32_t state) {
  constexpr size_t Remembered = 6;
  if (stack.size() == Remembered)
    stack.erase(stack.begin());
  stack.push_back(state);
  return stack;
}

/// Receives each move from a stack: the token that it reads, if any, and the stack after it.
using MoveSink = llvm::function_ref<void(TokenId, StackTop)>;

/// A shift-reduce parser that makes any reduction. In the middle of one, the top of its stack is
/// the item to which it has taken the stack down.
struct BottomUpMoves {
  static constexpr uint32_t ItemMark = 1U << 31;

  const SyntaxAnalysis& syntax;
  const Backlinks& links;

  static StackTop reducing(StackTop stack, StateId item) {
    stack.push_back(item.index() | ItemMark);
    return stack;
  }

  void operator()(StackTop stack, MoveSink sink) const {
    if (stack.back() & ItemMark) {
      StateId item(stack.pop_back_val() & ~ItemMark);
      return unwind(std::move(stack), item, sink);
    }
    const LrState& state = syntax.automaton.states[LrStateId(stack.back())];
    for (const LrReduction& reduction : state.reductions)
      sink({}, reducing(stack, reduction.item));
    for (auto [symbol, target] : state.transitions)
      if (symbol.isToken())
        sink(symbol.token(), pushForgetting(stack, target.index()));
  }

  void unwind(StackTop stack, StateId item, MoveSink sink) const {
    const auto& states = syntax.automaton.states;
    LrStateId top(stack.back());
    if (links.arcsInto[item].empty()) {
      if (LrStateId target = states[top].next(syntax.net.states[item].machine))
        sink({}, pushForgetting(std::move(stack), target.index()));
      return;
    }
    stack.pop_back();
    for (auto [symbol, source] : links.arcsInto[item])
      if (!stack.empty()) {
        const LrState& below = states[LrStateId(stack.back())];
        if (below.next(symbol) == top && below.find(source))
          sink({}, reducing(stack, source));
      } else {
        for (auto link : Backlinks::on(links.transitionsInto[top], symbol))
          if (states[link.from].find(source))
            sink({}, reducing({link.from.index()}, source));
      }
  }
};

/// Finds the LR states in which the rule of an item may have begun.
class RuleOrigins {
public:
  RuleOrigins(const SyntaxAnalysis& syntax, const Backlinks& links, Budget& budget)
      : states(syntax.automaton.states), links(links), budget(budget) {}

  const std::vector<LrStateId>& of(LrStateId state, StateId item) {
    auto [entry, isNew] = known.try_emplace({state, item});
    llvm::SetVector<std::pair<LrStateId, StateId>> reached;
    if (isNew)
      reached.insert({state, item});
    for (size_t next = 0; next < reached.size(); ++next) {
      auto [later, target] = reached[next];
      if (links.arcsInto[target].empty())
        entry->second.push_back(later);
      budget.spend(1 + links.arcsInto[target].size() / 8);
      for (auto [symbol, source] : links.arcsInto[target])
        for (auto link : Backlinks::on(links.transitionsInto[later], symbol))
          if (states[link.from].find(source))
            reached.insert({link.from, source});
    }
    return entry->second;
  }

  /// Visits each item of `state` that calls `rule`, and where that leads.
  template <class Visit>
  void forCallers(const Net& net, LrStateId state, RuleId rule, Visit visit) {
    budget.spend(links.callers[rule].size() / 8);
    for (StateId caller : links.callers[rule])
      if (states[state].find(caller))
        visit(caller, net.states[caller].arcOn(rule)->target);
  }

private:
  const IdVector<LrStateId, LrState>& states;
  const Backlinks& links;
  Budget& budget;
  std::map<std::pair<LrStateId, StateId>, std::vector<LrStateId>> known;
};

/// A descent parser that takes any arc. Its stack holds return states, and then where it is. Until
/// that is forgotten, the LR state in which the lowest rule began may lie under them.
struct TopDownMoves {
  static constexpr uint32_t OriginMark = 1U << 31;

  const SyntaxAnalysis& syntax;
  const Backlinks& links;
  RuleOrigins* origins = nullptr;
  /// It reads these with all between them as one token.
  llvm::ArrayRef<BracketPair> pairs;

  /// The stacks for the rule that has `item` in `state`, once it has come to `target`.
  llvm::SmallVector<StackTop, 2> stacksAt(LrStateId state, StateId item, StateId target) const {
    constexpr size_t MostOrigins = 16;
    const std::vector<LrStateId>& found = origins->of(state, item);
    if (found.size() > MostOrigins)
      return {{target.index()}};
    llvm::SmallVector<StackTop, 2> stacks;
    for (LrStateId origin : found)
      stacks.push_back({origin.index() | OriginMark, target.index()});
    return stacks;
  }

  void operator()(const StackTop& stack, MoveSink sink) const {
    StateId id(stack.back());
    for (const Arc& arc : syntax.net.states[id].arcs)
      if (arc.symbol.isToken() || syntax.net.machines[arc.symbol.rule()].initial != id)
        take(stack, arc, sink);
    if (syntax.net.states[id].isFinal())
      leave(stack, sink);
  }

  void take(StackTop stack, const Arc& arc, MoveSink sink) const {
    stack.back() = arc.target.index();
    auto opens = [&](const BracketPair& pair) {
      return arc.symbol.isToken() && pair.openers.contains(arc.symbol.token());
    };
    if (const auto* pair = llvm::find_if(pairs, opens); pair != pairs.end())
      for (StateId closed : pair->closings(syntax.net, arc.target, pair->depths[arc.target])) {
        stack.back() = closed.index();
        sink(arc.symbol.token(), stack);
      }
    else if (arc.symbol.isToken())
      sink(arc.symbol.token(), stack);
    else
      sink({}, pushForgetting(stack, syntax.net.machines[arc.symbol.rule()].initial.index()));
  }

  void leave(StackTop stack, MoveSink sink) const {
    const Net& net = syntax.net;
    RuleId rule = net.states[StateId(stack.pop_back_val())].machine;
    if (stack.empty()) {
      for (StateId caller : links.callers[rule])
        sink({}, {net.states[caller].arcOn(rule)->target.index()});
      return;
    }
    if (stack.back() & OriginMark) {
      LrStateId origin(stack.back() & ~OriginMark);
      return origins->forCallers(net, origin, rule, [&](StateId caller, StateId target) {
        for (const StackTop& outer : stacksAt(origin, caller, target))
          sink({}, outer);
      });
    }
    sink({}, stack);
    if (const Arc* loop = net.states[net.machines[rule].initial].arcOn(rule))
      sink({}, pushForgetting(stack, loop->target.index()));
  }
};

class Separator {
public:
  using Moves = llvm::function_ref<void(const StackTop&, MoveSink)>;
  using FirstMoves = llvm::function_ref<void(MoveSink)>;

  Separator(Moves moves, Budget& budget) : moves(moves), budget(budget) {}

  Separation run(FirstMoves one, FirstMoves other, const TokenSet& tokens) {
    std::set<Pair> level;
    Successors left = close(one);
    std::erase_if(left, [&](const auto& entry) { return !tokens.contains(entry.first); });
    if (!pairUp(left, close(other), level))
      return {Separation::Outcome::NotSeparated};
    std::set<Pair> seen;
    // A path longer than the number of pairs has gone round a cycle, and has met every pair.
    for (unsigned read = 1; !budget.isSpent(); ++read) {
      if (level.empty())
        return {Separation::Outcome::Separated, read};
      seen.insert(level.begin(), level.end());
      if (read > seen.size())
        return {Separation::Outcome::Separated};
      for (auto [a, b] : std::exchange(level, {}))
        if (!pairUp(successorsOf(a), successorsOf(b), level))
          return {Separation::Outcome::NotSeparated};
    }
    return {};
  }

private:
  using Pair = std::pair<uint32_t, uint32_t>;
  /// For each token, the set of stacks after it.
  using Successors = std::map<TokenId, uint32_t>;

  Successors close(FirstMoves first) {
    std::map<TokenId, std::vector<uint32_t>> after;
    llvm::DenseSet<uint32_t> seen;
    std::vector<uint32_t> work;
    auto sink = [&](TokenId token, StackTop stack) {
      budget.spend();
      uint32_t id = stacks.intern(std::move(stack));
      if (token)
        after[token].push_back(id);
      else if (seen.insert(id).second)
        work.push_back(id);
    };
    first(sink);
    while (!work.empty() && !budget.isSpent()) {
      uint32_t id = work.back();
      work.pop_back();
      moves(stacks[id], sink);
    }
    Successors result;
    for (auto& [token, ids] : after) {
      llvm::sort(ids);
      ids.erase(llvm::unique(ids), ids.end());
      result[token] = sets.intern(std::move(ids));
    }
    return result;
  }

  const Successors& successorsOf(uint32_t set) {
    auto [entry, isNew] = successors.try_emplace(set);
    if (isNew)
      entry->second = close([&](MoveSink sink) {
        for (uint32_t stack : sets[set])
          sink({}, stacks[stack]);
      });
    return entry->second;
  }

  /// False if both sides can reach one stack, or the end: nothing will tell them apart then.
  bool pairUp(const Successors& left, const Successors& right, std::set<Pair>& pairs) {
    for (auto [token, set] : left) {
      budget.spend();
      auto other = right.find(token);
      if (other == right.end())
        continue;
      auto isShared = [&](uint32_t id) { return llvm::binary_search(sets[other->second], id); };
      if (token == EndToken || llvm::any_of(sets[set], isShared))
        return false;
      pairs.emplace(set, other->second);
    }
    return true;
  }

  Moves moves;
  Budget& budget;
  Interner<StackTop> stacks;
  Interner<std::vector<uint32_t>> sets;
  std::map<uint32_t, Successors> successors;
};

/// The items that make one side of a contest.
std::vector<StateId> itemsOfSide(const SyntaxAnalysis& syntax, const Contest& contest,
                                 unsigned side) {
  if (contest.items[side])
    return {contest.items[side]};
  std::vector<StateId> items;
  for (const LrItem& item : syntax.automaton.states[contest.state].items)
    if (syntax.net.states[item.state].arcOn(contest.token))
      items.push_back(item.state);
  return items;
}

Separation separateFromConflict(const TopDownMoves& moves, const Contest& contest, Budget& budget) {
  const Net& net = moves.syntax.net;
  auto side = [&](unsigned which) {
    return [&, which](MoveSink sink) {
      for (StateId item : itemsOfSide(moves.syntax, contest, which))
        for (const StackTop& stack : moves.stacksAt(contest.state, item, item))
          if (contest.items[which])
            moves.leave(stack, sink);
          else
            moves.take(stack, *net.states[item].arcOn(contest.token), sink);
    };
  };
  TokenSet tokens = net.noTokens();
  tokens.insert(contest.token);
  return Separator(moves, budget).run(side(0), side(1), tokens);
}

/// The stacks of one side once the innermost open bracket of `pair` is closed.
struct AfterBracket {
  AfterBracket(const TopDownMoves& moves, const BracketPair& pair, const Contest& contest,
               unsigned side, Budget& budget) {
    const Net& net = moves.syntax.net;
    // An item of an LR state, and where it goes on; nowhere if its rule ends.
    llvm::SetVector<std::tuple<LrStateId, StateId, StateId>> reached;
    for (StateId item : itemsOfSide(moves.syntax, contest, side))
      reached.insert(
          {contest.state, item,
           contest.items[side] ? StateId() : net.states[item].arcOn(contest.token)->target});
    for (size_t next = 0; next < reached.size() && !budget.isSpent(); ++next, budget.spend()) {
      auto [state, item, onward] = reached[next];
      RuleId rule = net.states[item].machine;
      if (onward && pair.depths[item] > 0) {
        for (StateId closed : pair.closings(net, onward, pair.depths[item]))
          llvm::append_range(stacks, moves.stacksAt(state, item, closed));
        continue;
      }
      isAlwaysInside &= net.machines[rule].kind != Machine::Kind::Start;
      for (LrStateId origin : moves.origins->of(state, item))
        moves.origins->forCallers(net, origin, rule, [&](StateId caller, StateId target) {
          reached.insert({origin, caller, target});
        });
    }
  }

  void operator()(MoveSink sink) const {
    for (const StackTop& stack : stacks)
      sink({}, stack);
  }

  std::vector<StackTop> stacks;
  bool isAlwaysInside = true;
};

} // namespace

Separation separateByBrackets(const SyntaxAnalysis& syntax, const Backlinks& links,
                              llvm::ArrayRef<BracketPair> pairs, const Contest& contest,
                              Budget& budget) {
  using Outcome = Separation::Outcome;
  RuleOrigins origins(syntax, links, budget);
  TopDownMoves moves{syntax, links, &origins, pairs};
  Separation best = separateFromConflict(moves, contest, budget);
  if (budget.isSpent())
    return {};
  if (best.tokens) {
    Separation plain = separateFromConflict({syntax, links, &origins}, contest, budget);
    return plain.tokens && !budget.isSpent() ? plain
                                             : Separation{Outcome::Separated, best.tokens, true};
  }
  TokenSet all = syntax.net.noTokens();
  for (TokenId token : syntax.net.tokenPrecedence.ids())
    all.insert(token);
  for (const BracketPair& pair : pairs) {
    AfterBracket one(moves, pair, contest, 0, budget);
    AfterBracket other(moves, pair, contest, 1, budget);
    Separation found{Outcome::NotSeparated};
    if ((one.isAlwaysInside || other.isAlwaysInside) && !one.stacks.empty() &&
        !other.stacks.empty())
      found = Separator(moves, budget).run(one, other, all);
    if (budget.isSpent())
      return best.outcome == Outcome::Separated ? best : Separation();
    if (found.tokens)
      return {Outcome::Separated, *found.tokens + 1, true};
    if (found.outcome == Outcome::Separated)
      best = found;
  }
  return best;
}

Separation separate(const SyntaxAnalysis& syntax, const Backlinks& links, const Contest& contest,
                    Budget& budget) {
  auto side = [&](StateId item) {
    return [&, item](MoveSink sink) {
      StackTop stack{contest.state.index()};
      if (item)
        return sink({}, BottomUpMoves::reducing(stack, item));
      LrStateId target = syntax.automaton.states[contest.state].next(contest.token);
      sink(contest.token, pushForgetting(stack, target.index()));
    };
  };
  TokenSet tokens = syntax.net.noTokens();
  tokens.insert(contest.token);
  BottomUpMoves moves{syntax, links};
  return Separator(moves, budget).run(side(contest.items[0]), side(contest.items[1]), tokens);
}

Separation separate(const SyntaxAnalysis& syntax, const Backlinks& links,
                    const EllConflict& conflict, Budget& budget) {
  TopDownMoves moves{syntax, links};
  const NetState& state = syntax.net.states[conflict.state];
  StackTop here{conflict.state.index()};
  const Arc& arc = *state.arcOn(conflict.first);
  bool isLoop = conflict.kind == EllConflict::Kind::Loop;
  auto one = [&](MoveSink sink) {
    if (!isLoop)
      return moves.take(here, arc, sink);
    StateId loop = findLoopState(syntax.net, syntax.guides, conflict.first.rule());
    sink({}, {arc.target.index(), loop.index()});
  };
  auto other = [&](MoveSink sink) {
    if (isLoop)
      sink({}, {arc.target.index()});
    else if (conflict.second)
      moves.take(here, *state.arcOn(*conflict.second), sink);
    else
      moves.leave(here, sink);
  };
  return Separator(moves, budget).run(one, other, conflict.tokens);
}

} // namespace anoa
