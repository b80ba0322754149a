#include "PairSearch.h"

#include "Interner.h"

#include "llvm/ADT/DenseMap.h"

#include <cassert>

namespace anoa {

/// What all searches on one automaton share: stacks, sets of states and sets of tokens by number,
/// and the operations on them, each worked out once.
class PairSearch::Tables {
public:
  using StackId = uint32_t;
  using StatesId = uint32_t;
  using TokensId = uint32_t;
  static constexpr StackId EmptyStack = 0;
  static constexpr StatesId NoStates = 0;
  static constexpr TokensId NoTokens = 0;
  static constexpr TokensId AnyToken = 1;

  struct Cell {
    StackId below = EmptyStack;
    Symbol symbol;
    uint32_t height = 0;
  };

  struct StateFacts {
    /// The tokens with any action, and those of each reduction, also where it loses a conflict.
    TokensId acts = NoTokens;
    llvm::SmallVector<std::pair<StateId, TokensId>, 1> reductions;
    /// The fewest symbols that finish an item of the kernel.
    uint32_t unfinished = 0;
  };

  /// Some bottoms, from which a stack leads to `top`.
  struct Part {
    LrStateId top;
    StatesId bottoms;
  };

  Tables(const SyntaxAnalysis& syntax, const Backlinks& links, ShortestTexts& texts,
         Reductions reductions)
      : syntax(syntax), links(links), texts(texts), cells(1) {
    stateSets.intern({});
    TokenSet tokens = syntax.net.noTokens();
    tokenSets.intern(tokens);
    for (TokenId token : syntax.net.tokenPrecedence.ids())
      tokens.insert(token);
    tokenSets.intern(tokens);
    gatherFacts(reductions);
  }

  StackId push(StackId stack, Symbol symbol) {
    auto [entry, isNew] = pushed.try_emplace({stack, symbol.letter()}, cells.size());
    if (isNew)
      cells.push_back({stack, symbol, cells[stack].height + 1});
    return entry->second;
  }

  llvm::SmallVector<Symbol, 16> symbolsOf(StackId stack) const {
    llvm::SmallVector<Symbol, 16> symbols(cells[stack].height);
    for (; stack != EmptyStack; stack = cells[stack].below)
      symbols[cells[stack].height - 1] = cells[stack].symbol;
    return symbols;
  }

  StackId putUnder(StackId stack, Symbol symbol) {
    StackId result = push(EmptyStack, symbol);
    for (Symbol above : symbolsOf(stack))
      result = push(result, above);
    return result;
  }

  TokensId intersect(TokensId a, TokensId b) {
    if (a == AnyToken)
      return b;
    auto [entry, isNew] = intersections.try_emplace({a, b});
    if (isNew)
      entry->second = tokenSets.intern(tokenSets[a] & tokenSets[b]);
    return entry->second;
  }

  /// The states that hold `item`, and that `symbol` takes to one of `states`.
  StatesId before(StatesId states, Symbol symbol, StateId item, Budget& budget) {
    auto [entry, isNew] = predecessors.try_emplace({states, symbol.letter(), item});
    if (!isNew)
      return entry->second;
    std::vector<LrStateId> found;
    for (LrStateId state : stateSets[states])
      for (auto link : Backlinks::on(links.transitionsInto[state], symbol))
        if (syntax.automaton.states[link.from].find(item))
          found.push_back(link.from);
    llvm::sort(found);
    budget.spend(found.size() / LookupsPerStep);
    return entry->second = stateSets.intern(std::move(found));
  }

  /// Holds until the next call.
  llvm::ArrayRef<Part> partition(StatesId bottoms, StackId stack, Budget& budget) {
    auto [entry, isNew] = partitions.try_emplace({bottoms, stack});
    if (isNew) {
      auto symbols = symbolsOf(stack);
      llvm::SmallVector<std::pair<LrStateId, LrStateId>, 32> tops;
      for (LrStateId bottom : stateSets[bottoms]) {
        LrStateId top = bottom;
        for (size_t i = 0; top && i < symbols.size(); ++i)
          top = syntax.automaton.states[top].next(symbols[i]);
        if (top)
          tops.emplace_back(top, bottom);
      }
      budget.spend(1 + stateSets[bottoms].size() * symbols.size() / LookupsPerStep);
      llvm::sort(tops);
      entry->second.first = parts.size();
      std::vector<LrStateId> same;
      for (size_t i = 0; i < tops.size(); ++i) {
        same.push_back(tops[i].second);
        if (i + 1 == tops.size() || tops[i + 1].first != tops[i].first)
          parts.push_back({tops[i].first, stateSets.intern(std::exchange(same, {}))});
      }
      entry->second.second = parts.size() - entry->second.first;
    }
    return llvm::ArrayRef(parts).slice(entry->second.first, entry->second.second);
  }

  const SyntaxAnalysis& syntax;
  const Backlinks& links;
  ShortestTexts& texts;
  std::vector<Cell> cells;
  Interner<std::vector<LrStateId>> stateSets;
  Interner<TokenSet> tokenSets;
  IdVector<LrStateId, StateFacts> facts;

private:
  static constexpr size_t LookupsPerStep = 4;

  IdVector<StateId, uint32_t> countSymbolsToExit() const {
    IdVector<StateId, uint32_t> distance(syntax.net.states.size(), UINT32_MAX);
    std::vector<StateId> work;
    for (StateId id : syntax.net.states.ids())
      if (syntax.net.states[id].isFinal()) {
        distance[id] = 0;
        work.push_back(id);
      }
    for (size_t i = 0; i < work.size(); ++i) // NOLINT(modernize-loop-convert): it grows
      for (auto link : links.arcsInto[work[i]])
        if (distance[link.from] == UINT32_MAX) {
          distance[link.from] = distance[work[i]] + 1;
          work.push_back(link.from);
        }
    return distance;
  }

  void gatherFacts(Reductions allowed) {
    IdVector<StateId, uint32_t> distance = countSymbolsToExit();
    auto conflict = syntax.automaton.conflicts.begin();
    for (LrStateId id : syntax.automaton.states.ids()) {
      const LrState& state = syntax.automaton.states[id];
      std::vector<LrReduction> reductions = state.reductions;
      if (allowed != Reductions::All)
        for (auto [index, reduction] : llvm::enumerate(reductions))
          reduction.lookahead = state.choice.tokensOf(Move::reduce(index));
      for (; conflict != syntax.automaton.conflicts.end() && conflict->state == id; ++conflict)
        if (conflict->kind != LrConflict::Kind::Convergence)
          for (unsigned choice : conflict->choices)
            reductions[choice].lookahead.insert(conflict->token);
      StateFacts& fact = facts.emplace_back();
      TokenSet acts = state.choice.tokensOf(Move::shift());
      for (const LrReduction& reduction : reductions) {
        acts |= reduction.lookahead;
        fact.reductions.emplace_back(reduction.item, tokenSets.intern(reduction.lookahead));
      }
      fact.acts = tokenSets.intern(std::move(acts));
      fact.unfinished = UINT32_MAX;
      for (StateId item : state.kernel)
        fact.unfinished = std::min(fact.unfinished, distance[item]);
    }
  }

  llvm::DenseMap<std::pair<StackId, uint32_t>, StackId> pushed;
  llvm::DenseMap<std::pair<TokensId, TokensId>, TokensId> intersections;
  llvm::DenseMap<std::tuple<StatesId, uint32_t, StateId>, StatesId> predecessors;
  llvm::DenseMap<std::pair<StatesId, StackId>, std::pair<uint32_t, uint32_t>> partitions;
  std::vector<Part> parts;
};

class PairSearch::Search {
public:
  /// With `tokensToRead` zero, the goal is a merge.
  Search(Tables& tables, const Contest& contest, unsigned tokensToRead, Budget& budget)
      : tables(tables), net(tables.syntax.net), states(tables.syntax.automaton.states),
        contest(contest), tokensToRead(tokensToRead), budget(budget) {}

  Result run(Accept accept) {
    TokenSet next = net.noTokens();
    next.insert(contest.token);
    Node first;
    first.bottoms = tables.stateSets.intern({contest.state});
    first.next = tables.tokenSets.intern(std::move(next));
    first.tops = {contest.state, contest.state};
    first.reducing = contest.items;
    first.firstSideWaits = !contest.items[0];
    add(first);
    while (!queue.empty()) {
      if (budget.isSpent())
        return {};
      current = std::get<2>(queue.top());
      queue.pop();
      const Node node = nodes[current & ~Deferred];
      if (current & Deferred) {
        current &= ~Deferred;
        shift(node, true);
      } else if (node.reducing[0] || node.reducing[1]) {
        unwind(successorOf(node), node.reducing[0] ? 0 : 1);
      } else if (!isGoal(node)) {
        reduce(node);
        shift(node, false);
        shiftEnd(node);
      } else if (PairRun found = replay(); accept(found)) {
        return {std::move(found)};
      }
    }
    return {std::nullopt, true};
  }

private:
  // The cheapest node is expanded first. Symbols cost most, to keep examples short. Height costs
  // too, because stacks that keep growing seldom become equal again.
  static constexpr uint32_t SymbolCost = 8;
  static constexpr uint32_t ReductionCost = 1;
  static constexpr uint32_t HeightCost = 3;
  /// For a symbol that only opens a rule on both sides, where the whole rule would mostly do.
  static constexpr uint32_t OpeningCost = 12;
  static constexpr uint32_t ErrorCost = 80;

  static constexpr uint32_t NoNode = UINT32_MAX;
  /// Marks the second entry of a node in the queue, for its shifts that have the OpeningCost.
  static constexpr uint32_t Deferred = 1U << 31;

  /// How the search came to a node from its parent.
  enum class SearchEdge : uint8_t { Start, Shift, ShiftEnd, PutUnder, Reduce };

  struct Node {
    Tables::StatesId bottoms = Tables::NoStates;
    std::array<Tables::StackId, 2> stacks = {Tables::EmptyStack, Tables::EmptyStack};
    /// The state on top of each stack, which is the same whichever bottom is chosen.
    std::array<LrStateId, 2> tops;
    /// In the middle of a reduction, the item to which that side has taken its stack down.
    std::array<StateId, 2> reducing;
    /// The tokens on which all reductions since the last shift are made.
    Tables::TokensId next = Tables::AnyToken;
    /// In a search for a merge, only whether any was read: 0 or 1.
    uint8_t tokensRead = 0;
    /// The first side reduces before the second, so that the two are not interleaved.
    bool firstSideWaits = false;

    SearchEdge edge = SearchEdge::Start;
    uint8_t side = 0;
    Symbol symbol;
    uint32_t popped = 0;
    uint32_t cost = 0;
    uint32_t parent = NoNode;
  };

  bool isGoal(const Node& node) const {
    if (tokensToRead != 0)
      return node.tokensRead == tokensToRead;
    return node.stacks[0] == node.stacks[1] && (contest.items[0] || node.tokensRead != 0);
  }

  bool accepts(LrStateId top) const {
    const NetState& item = net.states[states[top].kernel.front()];
    return item.isFinal() && llvm::is_contained(net.starts, item.machine);
  }

  Node successorOf(Node node) const {
    node.parent = current;
    node.popped = 0;
    return node;
  }

  uint32_t priorityOf(const Node& node) const {
    if (tokensToRead != 0)
      return node.cost;
    uint32_t unfinished = 0;
    uint32_t heights = 0;
    for (unsigned side : {0, 1}) {
      heights += tables.cells[node.stacks[side]].height;
      if (!node.reducing[side])
        unfinished = std::max(unfinished, tables.facts[node.tops[side]].unfinished);
    }
    return node.cost +
           (node.stacks[0] == node.stacks[1] ? 0 : unfinished * SymbolCost + heights * HeightCost);
  }

  /// States are numbered breadth first, so among equals a lower bottom has a shorter context.
  void enqueue(const Node& node, uint32_t delay, uint32_t entry) {
    queue.emplace(priorityOf(node) + delay, tables.stateSets[node.bottoms].front(), entry);
  }

  void add(const Node& node) {
    budget.spend();
    auto join = [](uint64_t high, uint32_t low) { return high << 32 | low; };
    Key key{join(node.stacks[0], node.stacks[1]), join(node.bottoms, node.next),
            join(node.reducing[0].index(), node.reducing[1].index()),
            node.tokensRead * 2U + node.firstSideWaits};
    auto [known, isNew] = costs.try_emplace(key, node.cost);
    if (!isNew && known->second <= node.cost)
      return;
    known->second = node.cost;
    assert(nodes.size() < Deferred && "the highest bit of a queue entry is a mark");
    enqueue(node, 0, nodes.size());
    nodes.push_back(node);
  }

  void reduce(const Node& node) {
    for (unsigned side = node.firstSideWaits ? 1 : 0; side < 2; ++side)
      for (auto [item, lookahead] : tables.facts[node.tops[side]].reductions) {
        Node next = successorOf(node);
        next.next = tables.intersect(node.next, lookahead);
        next.reducing[side] = item;
        next.firstSideWaits |= side == 1;
        if (next.next != Tables::NoTokens)
          unwind(next, side);
      }
  }

  /// Takes a handle off a stack, as far as its symbols are known.
  void unwind(Node start, unsigned side) {
    start.side = side;
    llvm::SmallVector<Node, 2> work{start};
    while (!work.empty() && !budget.isSpent()) {
      Node node = work.pop_back_val();
      const auto& arcs = tables.links.arcsInto[node.reducing[side]];
      if (arcs.empty()) {
        finishReduction(node);
      } else if (node.stacks[side] == Tables::EmptyStack) {
        for (auto [symbol, item] : arcs)
          putUnder(node, symbol, item);
      } else {
        Tables::Cell top = tables.cells[node.stacks[side]];
        node.stacks[side] = top.below;
        ++node.popped;
        auto sources = Backlinks::on(arcs, top.symbol);
        budget.spend(sources.size() / 2);
        for (auto link : sources) {
          node.reducing[side] = link.from;
          work.push_back(node);
        }
      }
    }
  }

  void putUnder(Node node, Symbol symbol, StateId item) {
    node.bottoms = tables.before(node.bottoms, symbol, item, budget);
    if (node.bottoms == Tables::NoStates)
      return;
    Tables::StackId& other = node.stacks[1 - node.side];
    budget.spend(tables.cells[other].height / 2);
    other = tables.putUnder(other, symbol);
    node.reducing[node.side] = item;
    node.edge = SearchEdge::PutUnder;
    node.symbol = symbol;
    ++node.popped;
    node.cost += costOf(symbol);
    add(node);
  }

  void finishReduction(Node node) {
    node.edge = SearchEdge::Reduce;
    node.symbol = net.states[std::exchange(node.reducing[node.side], {})].machine;
    node.cost += ReductionCost;
    Tables::StackId stack = node.stacks[node.side] =
        tables.push(node.stacks[node.side], node.symbol);
    Tables::TokensId next = node.next;
    for (auto [top, bottoms] : tables.partition(node.bottoms, stack, budget)) {
      node.tops[node.side] = top;
      node.bottoms = bottoms;
      node.next = tables.intersect(next, tables.facts[top].acts);
      if (node.next != Tables::NoTokens)
        add(node);
    }
  }

  uint32_t costOf(Symbol symbol) const {
    return tables.texts.of(symbol) >= tables.texts.of(ErrorToken) ? ErrorCost : SymbolCost;
  }

  bool continuesKernel(const LrState& state, Symbol symbol) const {
    return llvm::any_of(state.kernel, [&](StateId item) { return net.states[item].arcOn(symbol); });
  }

  bool mayComeNext(const Node& node, Symbol symbol) const {
    const TokenSet& next = tables.tokenSets[node.next];
    if (symbol.isToken())
      return next.contains(symbol.token());
    // The contest's token is read as itself, so that the example shows it.
    return node.tokensRead != 0 && tokensToRead == 0 &&
           next.intersects(tables.syntax.guides.first[net.machines[symbol.rule()].initial]);
  }

  void shift(const Node& node, bool openings) {
    const LrState& left = states[node.tops[0]];
    const LrState& right = states[node.tops[1]];
    budget.spend((left.transitions.size() + right.transitions.size()) / 32);
    bool hasDeferred = false;
    auto other = right.transitions.begin();
    for (auto [symbol, target] : left.transitions) {
      while (other != right.transitions.end() && other->symbol < symbol)
        ++other;
      if (other == right.transitions.end())
        break;
      if (other->symbol != symbol || !mayComeNext(node, symbol))
        continue;
      bool opens =
          node.tokensRead != 0 && !continuesKernel(left, symbol) && !continuesKernel(right, symbol);
      hasDeferred |= opens && !openings;
      if (opens != openings)
        continue;
      Node next = successorOf(node);
      next.stacks = {tables.push(node.stacks[0], symbol), tables.push(node.stacks[1], symbol)};
      next.tops = {target, other->target};
      next.next = contest.token == EndToken ? nodes.front().next : Tables::AnyToken;
      next.tokensRead = tokensToRead != 0 ? node.tokensRead + 1 : 1;
      next.firstSideWaits = false;
      next.edge = SearchEdge::Shift;
      next.symbol = symbol;
      next.cost += costOf(symbol) + (opens ? OpeningCost : 0);
      add(next);
    }
    if (hasDeferred)
      enqueue(node, SymbolCost + OpeningCost, current | Deferred);
  }

  /// The `EOF` of a rule takes no text, so one side may read it alone. No text can follow it.
  void shiftEnd(const Node& node) {
    if (contest.token != EndToken || tokensToRead != 0 ||
        !tables.tokenSets[node.next].contains(EndToken))
      return;
    for (unsigned side : {0, 1}) {
      LrStateId target = states[node.tops[side]].next(EndToken);
      if (!target || accepts(target))
        continue;
      Node next = successorOf(node);
      next.stacks[side] = tables.push(node.stacks[side], EndToken);
      next.tops[side] = target;
      next.next = nodes.front().next;
      next.tokensRead |= side == 0;
      next.firstSideWaits &= side == 1;
      next.edge = SearchEdge::ShiftEnd;
      next.side = side;
      next.cost += SymbolCost;
      add(next);
    }
  }

  /// A rule stays a leaf if its shortest text fits the reductions before it.
  DerivationSteps stepsToRead(Symbol symbol, Tables::TokensId allowed) const {
    const TokenSet& next = tables.tokenSets[allowed];
    TokenId first = tables.texts.firstToken(symbol);
    if (allowed == Tables::AnyToken || (first && next.contains(first)))
      return {{symbol}};
    assert(symbol.isRule() && "a token is shifted only if it is allowed");
    StateId initial = net.machines[symbol.rule()].initial;
    TokenSet possible = next & tables.syntax.guides.first[initial];
    if (possible.size() > 1)
      possible.erase(ErrorToken);
    DerivationSteps steps;
    uint32_t children = tables.texts.append(initial, possible.front(), steps);
    steps.push_back({symbol, children});
    return steps;
  }

  PairRun replay() const {
    std::vector<const Node*> path;
    for (uint32_t index = current; index != NoNode; index = nodes[index].parent)
      path.push_back(&nodes[index]);
    PairRun run;
    uint32_t popped = 0;
    for (const Node* node : llvm::reverse(path)) {
      popped += node->popped;
      if (node->edge == SearchEdge::PutUnder)
        run.prefix.push_back(node->symbol);
      else if (node->edge == SearchEdge::Reduce)
        run.steps[node->side].push_back({node->symbol, std::exchange(popped, 0)});
      else if (node->edge == SearchEdge::ShiftEnd)
        run.steps[node->side].push_back({EndToken});
      else if (node->edge == SearchEdge::Shift)
        for (DerivationSteps& steps : run.steps)
          llvm::append_range(steps, stepsToRead(node->symbol, nodes[node->parent].next));
    }
    std::ranges::reverse(run.prefix);
    const Node& last = nodes[current];
    for (unsigned side : {0, 1}) {
      run.stacks[side].bottoms = tables.stateSets[last.bottoms];
      llvm::append_range(run.stacks[side].symbols, tables.symbolsOf(last.stacks[side]));
    }
    if (last.tokensRead == 0 || (contest.token == EndToken && !accepts(last.tops[0])))
      run.unread = contest.token;
    return run;
  }

  using Key = std::tuple<uint64_t, uint64_t, uint64_t, uint32_t>;

  Tables& tables;
  const Net& net;
  const IdVector<LrStateId, LrState>& states;
  const Contest& contest;
  unsigned tokensToRead;
  Budget& budget;
  std::vector<Node> nodes;
  llvm::DenseMap<Key, uint32_t> costs;
  MinQueue<std::tuple<uint32_t, LrStateId, uint32_t>> queue;
  uint32_t current = NoNode;
};

PairSearch::PairSearch(const SyntaxAnalysis& syntax, const Backlinks& links, ShortestTexts& texts,
                       Reductions reductions)
    : tables(std::make_unique<Tables>(syntax, links, texts, reductions)) {}

PairSearch::~PairSearch() = default;

PairSearch::Result PairSearch::findMerge(const Contest& contest, Budget& budget, Accept accept) {
  Result result = Search(*tables, contest, 0, budget).run(accept);
  result.isExhausted &= !budget.isSpent();
  return result;
}

PairSearch::Result PairSearch::findShared(const Contest& contest, unsigned tokens, Budget& budget,
                                          Accept accept) {
  return Search(*tables, contest, tokens, budget).run(accept);
}

} // namespace anoa
