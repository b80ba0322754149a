// The runtime's own ReadingOrder compares the derivations of a forest, from the leaves up. As in
// the runtime, only the best way to each dot of an item, and to each match, is built on.
#include "ChosenTree.h"

#include "SentenceForest.h"
#include "anoa/Analysis/OpenChoices.h"
#include "anoa/rt/lookahead/order.h"

#include <set>

namespace anoa {
namespace {

class BestDerivations {
  static constexpr uint32_t NoNode = SentenceForest::NoNode;

public:
  BestDerivations(const Net& net, const SentenceForest& forest, Budget& budget)
      : net(net), forest(forest), budget(budget), best(forest.vertices.size()),
        order(tables, steps, work) {}

  /// Empty if the budget is too small.
  DerivationSteps run() {
    uint32_t entered = forest.vertices[forest.root].ways.front().previous;
    uint32_t whole = forest.vertices[entered].ways.front().child;
    std::vector<bool> isSeen(forest.vertices.size());
    for (std::vector<std::pair<uint32_t, bool>> stack{{whole, false}}; !stack.empty();) {
      auto [vertex, hasParts] = stack.back();
      stack.pop_back();
      if (budget.isSpent())
        return {};
      if (hasParts)
        choose(vertex);
      if (vertex == NoNode || isSeen[vertex])
        continue;
      isSeen[vertex] = true;
      stack.emplace_back(vertex, true);
      for (const SentenceForest::Vertex::Way& way : forest.vertices[vertex].ways)
        stack.insert(stack.end(), {{way.previous, false}, {way.child, false}});
    }
    return best[whole].empty() ? DerivationSteps() : treeOf(best[whole].front().second);
  }

private:
  void choose(uint32_t id) {
    const SentenceForest::Vertex& vertex = forest.vertices[id];
    if (vertex.ways.empty())
      best[id].emplace_back(net.states[vertex.state].dots.front(), rt::none);
    for (const SentenceForest::Vertex::Way& way : vertex.ways) {
      if (way.child != NoNode && best[way.child].empty())
        continue;
      for (auto [dot, previous] : best[way.previous])
        for (const Dot::Step& step : net.dots[dot].steps)
          if (vertex.state ? step.symbol == way.symbol : !step.symbol)
            offer(id, way, step, previous);
    }
    budget.spend(1 + std::exchange(work, 0) / 8);
  }

  void offer(uint32_t id, const SentenceForest::Vertex::Way& way, const Dot::Step& step,
             uint32_t previous) {
    rt::Step added{};
    added.node = step.symbol ? id : rt::none;
    added.previous = previous;
    added.child = way.child == NoNode ? rt::Step::token_bit : best[way.child].front().second;
    added.move = moves.size();
    moves.insert(moves.end(),
                 {0, step.rank + 1, step.symbol ? bindingOf(net.dots[step.target]) : 0});
    tables.moves.wide = moves.data();
    auto number = static_cast<uint32_t>(steps.size());
    steps.push(added);
    symbols.push_back(way.symbol);
    budget.spend();

    DotId dot = step.symbol ? step.target : DotId();
    auto* known = llvm::find_if(best[id], [&](const auto& entry) { return entry.first == dot; });
    if (known == best[id].end())
      best[id].emplace_back(dot, number);
    else if (order.is_better(number, known->second))
      known->second = number;
  }

  DerivationSteps treeOf(uint32_t end) {
    // Backwards, a node comes before its children.
    DerivationSteps tree{{EndToken}};
    for (std::vector<uint32_t> stack{end}; !stack.empty(); budget.spend()) {
      uint32_t number = stack.back();
      stack.pop_back();
      if (budget.isSpent())
        return {};
      if (number == rt::none)
        continue;
      const rt::Step& step = steps[number];
      stack.push_back(step.previous);
      if (step.ends_rule()) {
        tree.push_back({symbols[number], 0});
        for (uint32_t at = step.previous; at != rt::none; at = steps[at].previous)
          ++*tree.back().children;
      } else if (step.child == rt::Step::token_bit) {
        tree.push_back({symbols[number]});
      } else {
        stack.push_back(step.child);
      }
    }
    std::ranges::reverse(tree);
    return tree;
  }

  const Net& net;
  const SentenceForest& forest;
  Budget& budget;
  /// For each vertex, the last step of the best derivation to each dot. A match has no dot.
  std::vector<llvm::SmallVector<std::pair<DotId, uint32_t>, 1>> best;
  rt::Buffer<rt::Step> steps;
  /// Of each step.
  std::vector<Symbol> symbols;
  std::vector<uint32_t> moves;
  rt::LookaheadTables tables;
  size_t work = 0;
  rt::ReadingOrder order;
};

/// A reading, with the tokens that each of its steps covers.
class MeasuredTree {
public:
  using Cover = std::tuple<Symbol, size_t, size_t>;

  MeasuredTree(const Reading& reading, const ShortestTexts& texts)
      : reading(reading), starts(reading.subtreeStarts()), before{0} {
    for (const DerivationStep& step : reading.steps)
      before.push_back(before.back() + (step.children ? 0 : texts.spell(step)->size()));
  }

  size_t begin(size_t step) const { return before[starts[step]]; }
  size_t end(size_t step) const { return before[step + 1]; }
  Cover cover(size_t step) const { return {reading.steps[step].symbol, begin(step), end(step)}; }

  /// Whether `other` has the subtree at `root`, with any trees for its leaves.
  bool isPartOf(size_t root, const MeasuredTree& other) const {
    return llvm::any_of(llvm::seq(other.starts.size()), [&](size_t top) {
      size_t theirs = top + 1;
      for (size_t mine = root + 1; mine-- > starts[root];) {
        std::optional<uint32_t> children = reading.steps[mine].children;
        if (cover(mine) != other.cover(--theirs) ||
            (children && children != other.reading.steps[theirs].children))
          return false;
        if (!children)
          theirs = other.starts[theirs];
      }
      return true;
    });
  }

  const Reading& reading;
  std::vector<size_t> starts;
  /// The tokens before each step.
  std::vector<size_t> before;
};

/// `whole` with the leaves of `shown` in place of its subtrees for them, framed as that is.
ChosenTree frameLike(const MeasuredTree& whole, const MeasuredTree& shown, size_t root) {
  std::set<MeasuredTree::Cover> leaves;
  for (size_t step = shown.starts[root]; step < root; ++step)
    if (!shown.reading.steps[step].children)
      leaves.insert(shown.cover(step));
  size_t point = shown.before[shown.reading.decision];
  size_t top = whole.starts.size() - 2;
  for (size_t step = top; step-- > 0;)
    if (whole.reading.steps[step].children && whole.begin(step) <= shown.begin(root) &&
        whole.end(step) >= shown.end(root) && whole.starts[step] >= whole.starts[top] &&
        whole.cover(top) != shown.cover(root))
      top = step;

  ChosenTree chosen;
  DerivationSteps& steps = chosen.reading.steps;
  size_t fromEnd = 0;
  size_t undecided = 0;
  for (size_t step = whole.starts.size(); step-- > 0;) {
    steps.push_back(whole.reading.steps[step]);
    if (step == top)
      fromEnd = steps.size();
    if (step < top && leaves.contains(whole.cover(step)))
      steps.back().children.reset();
    if (steps.back().children)
      continue;
    if (whole.begin(step) >= point && (whole.end(step) > point || undecided == 0))
      undecided = steps.size();
    step = whole.starts[step];
  }
  std::ranges::reverse(steps);
  chosen.reading.decision = steps.size() - undecided;
  chosen.reading.focus = chosen.root = steps.size() - fromEnd;
  return chosen;
}

} // namespace

std::optional<ChosenTree> chooseTree(const SyntaxAnalysis& syntax, const ShortestTexts& texts,
                                     const Example& example, Budget& budget) {
  std::optional<SentenceForest> forest =
      parseAgain(syntax, texts, example.readings[1], SentenceForest::Allowed::ByParser, budget);
  if (!forest || !forest->hasTree())
    return std::nullopt;
  Reading best{BestDerivations(syntax.net, *forest, budget).run()};
  if (best.steps.empty())
    return std::nullopt;
  MeasuredTree whole(best, texts);
  for (unsigned side : {0, 1})
    if (MeasuredTree(example.readings[side], texts).isPartOf(example.roots[side], whole))
      return ChosenTree{side};
  return frameLike(whole, {example.readings[1], texts}, example.roots[1]);
}

} // namespace anoa
