#include "Derivation.h"

#include <cassert>

namespace anoa {

std::vector<size_t> Reading::subtreeStarts() const {
  std::vector<size_t> starts;
  for (const DerivationStep& step : steps) {
    size_t start = starts.size();
    for (uint32_t i = 0; i < step.children.value_or(0); ++i) {
      assert(start != 0 && "a node comes after all its children");
      start = starts[start - 1];
    }
    starts.push_back(start);
  }
  return starts;
}

size_t Reading::enclosing(size_t first, size_t last) const {
  std::vector<size_t> starts = subtreeStarts();
  for (size_t node = last; node < steps.size(); ++node)
    if (steps[node].children && starts[node] <= first)
      return node;
  return steps.size() - 1;
}

std::vector<size_t> Reading::childrenOf(size_t node) const {
  std::vector<size_t> starts = subtreeStarts();
  std::vector<size_t> children;
  for (size_t end = node; end > starts[node]; end = starts[end - 1])
    children.push_back(end - 1);
  std::ranges::reverse(children);
  return children;
}

ShortestTexts::ShortestTexts(const Net& net) : net(net), shortest(net, {.end = 1, .error = 1000}) {}

const ShortestTexts::Ways& ShortestTexts::waysTo(TokenId first) {
  if (!first)
    return shortest.ways();
  constexpr size_t MostWaysKept = 2000000;
  if (beginningWith.size() * net.states.size() > MostWaysKept && !beginningWith.contains(first))
    beginningWith.clear();
  auto [entry, isNew] = beginningWith.try_emplace(first);
  if (isNew)
    entry->second = shortest.waysBeginningWith(first);
  return entry->second;
}

Length ShortestTexts::from(StateId state, TokenId first) { return waysTo(first)[state].length; }

Length ShortestTexts::through(const Arc& arc, TokenId first) {
  return shortest.wayThrough(arc, first, waysTo(first)).length;
}

uint32_t ShortestTexts::append(StateId state, TokenId first, DerivationSteps& steps) {
  const Arc* arc = waysTo(first)[state].arc;
  return arc ? append(*arc, first, steps) : 0;
}

uint32_t ShortestTexts::append(const Arc& arc, TokenId first, DerivationSteps& steps) {
  const Ways& ways = waysTo(first);
  // The arcs taken on the way down to the first token, each with the trees that its machine has.
  std::vector<std::pair<const Arc*, uint32_t>> spine;
  uint32_t trees = 0;
  Way way = shortest.wayThrough(arc, first, ways);
  assert(way.arc && "some text begins with both the arc and the token");
  while (first && way.arc->symbol.isRule()) {
    if (way.skips) {
      steps.push_back({way.arc->symbol, 0});
      ++trees;
      way = ways[way.arc->target];
    } else {
      spine.emplace_back(way.arc, std::exchange(trees, 0));
      way = ways[net.machines[way.arc->symbol.rule()].initial];
    }
  }
  steps.push_back({way.arc->symbol});
  for (const Arc* last = way.arc;;) {
    for (++trees; (last = shortest.firstArc(last->target)); ++trees)
      steps.push_back({last->symbol});
    if (spine.empty())
      return trees;
    steps.push_back({spine.back().first->symbol, trees});
    std::tie(last, trees) = spine.back();
    spine.pop_back();
  }
}

TokenId ShortestTexts::firstToken(Symbol symbol) const {
  assert(of(symbol) != Impossible && "examples hold only rules that derive a text");
  if (of(symbol) == 0)
    return {};
  while (symbol.isRule()) {
    const Arc* arc = shortest.firstArc(net.machines[symbol.rule()].initial);
    while (of(arc->symbol) == 0)
      arc = shortest.firstArc(arc->target);
    symbol = arc->symbol;
  }
  return symbol.token();
}

std::optional<std::vector<TokenId>>
ShortestTexts::spell(llvm::ArrayRef<DerivationStep> steps) const {
  std::vector<TokenId> tokens;
  std::vector<const Arc*> pending;
  auto visit = [&](Symbol symbol) {
    if (symbol.isRule() && of(symbol) != 0)
      pending.push_back(shortest.firstArc(net.machines[symbol.rule()].initial));
    else if (symbol.isToken() && symbol != EndToken)
      tokens.push_back(symbol.token());
  };
  for (const DerivationStep& step : steps) {
    if (!step.children)
      visit(step.symbol);
    while (!pending.empty()) {
      if (tokens.size() > MostSpelled)
        return std::nullopt;
      const Arc* arc = pending.back();
      pending.pop_back();
      if (const Arc* next = shortest.firstArc(arc->target))
        pending.push_back(next);
      visit(arc->symbol);
    }
  }
  return tokens;
}

} // namespace anoa
