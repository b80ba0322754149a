#include "Lookahead.h"

#include "Interner.h"

#include "llvm/ADT/DenseSet.h"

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

/// A descent parser that takes any arc. Its stack holds return states, and then where it is.
struct TopDownMoves {
  const SyntaxAnalysis& syntax;
  const Backlinks& links;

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
    if (arc.symbol.isToken())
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

} // namespace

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
