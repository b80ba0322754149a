#include "SentenceForest.h"

namespace anoa {

SentenceForest::SentenceForest(const SyntaxAnalysis& syntax, RuleId entry,
                               llvm::ArrayRef<Symbol> input, Allowed allowed, Budget& budget,
                               std::optional<ForcedMove> forced)
    : syntax(syntax), allowed(allowed), budget(budget), forced(forced),
      symbols(input.begin(), input.end()) {
  if (forced && forced->ends)
    symbols.insert(symbols.begin() + forced->position, std::nullopt);
  else if (forced && forced->position == input.size())
    symbols.emplace_back(EndToken);
  itemsAt.resize(symbols.size() + 1);
  budget.spend(symbols.size());

  const Net& net = syntax.net;
  for (auto [start, top] : llvm::zip_equal(net.starts, syntax.automaton.initials))
    if (StateId initial = net.machines[start].initial;
        calls.empty() && net.states[initial].arcOn(entry)) {
      calls.push_back({start});
      add(0, {initial, allowed == Allowed::All ? LrStateId() : top});
    }
  for (size_t position = 0; position < itemsAt.size(); ++position) {
    for (size_t next = 0; next < itemsAt[position].size(); ++next) {
      if (budget.isSpent()) {
        root = NoNode;
        return;
      }
      expand(position, itemsAt[position][next]);
    }
    if (position == symbols.size() || symbols[position])
      continue;
    for (uint32_t item : itemsAt[position])
      if (vertices[item].state == forced->ends)
        endRule(position + 1, item);
  }
  complete = true;
}

void SentenceForest::add(size_t position, Vertex item) {
  budget.spend();
  if (position < symbols.size() && symbols[position] && symbols[position]->isToken() &&
      !syntax.guides.nullable[item.state] &&
      !syntax.guides.first[item.state].contains(symbols[position]->token()))
    return;
  auto [known, isNew] =
      numbers.try_emplace({position, item.call, item.state, item.top}, vertices.size());
  if (!isNew)
    return llvm::append_range(vertices[known->second].ways, item.ways);
  itemsAt[position].push_back(vertices.size());
  vertices.push_back(std::move(item));
}

void SentenceForest::advance(size_t position, Vertex::Way way) {
  const Vertex& from = vertices[way.previous];
  const Arc* arc = syntax.net.states[from.state].arcOn(way.symbol);
  if (!arc)
    return;
  LrStateId top = from.top ? syntax.automaton.states[from.top].next(way.symbol) : LrStateId();
  if (top || !from.top)
    add(position, {arc->target, top, from.call, {way}});
}

void SentenceForest::expand(size_t position, uint32_t item) {
  StateId id = vertices[item].state;
  const NetState& state = syntax.net.states[id];
  bool isAtEnd = position == symbols.size();
  bool isBeforeMove = forced && position <= forced->position;
  bool isInTail = isBeforeMove && forced->through && position + forced->tail > forced->position;
  bool meetsOthers = isBeforeMove && forced->through && position + forced->tail == forced->position;
  // `EOF` takes no text.
  if (isAtEnd)
    advance(position, {item, NoNode, EndToken});
  else if (symbols[position] && (!meetsOthers || id == forced->through))
    advance(position + 1, {item, NoNode, *symbols[position]});
  for (const Arc& arc : llvm::reverse(state.arcs)) {
    if (arc.symbol.isToken() || isInTail)
      break;
    callRule(position, item, arc.symbol.rule());
  }
  if (!state.isFinal())
    return;
  if (vertices[item].call == 0)
    root = item;
  else if (!isBeforeMove && mayEnd(vertices[item], isAtEnd ? EndToken : symbols[position]->token()))
    endRule(position, item);
}

void SentenceForest::callRule(size_t position, uint32_t item, RuleId rule) {
  LrStateId top = vertices[item].top;
  auto [known, isNew] = callNumbers.try_emplace({position, rule, top}, calls.size());
  uint32_t number = known->second;
  if (isNew) {
    calls.push_back({.rule = rule, .position = position});
    add(position, {syntax.net.machines[rule].initial, top, number});
  }
  calls[number].callers.push_back(item);
  if (calls[number].emptyMatch != NoNode)
    advance(position, {item, calls[number].emptyMatch, rule});
}

void SentenceForest::endRule(size_t position, uint32_t item) {
  uint32_t number = vertices[item].call;
  RuleCall& call = calls[number];
  auto [known, isNew] = numbers.try_emplace({position, number, {}, {}}, vertices.size());
  uint32_t match = known->second;
  if (isNew)
    vertices.emplace_back();
  // A Bison file may repeat a production.
  size_t exits = syntax.net.states[vertices[item].state].exits.size();
  vertices[match].ways.append(exits, {item, NoNode, call.rule});
  if (!isNew)
    return;
  if (call.position == position)
    call.emptyMatch = match;
  for (uint32_t caller : call.callers)
    advance(position, {caller, match, call.rule});
}

bool SentenceForest::mayEnd(const Vertex& item, TokenId next) {
  if (!item.top)
    return true;
  using Reason = Choice::Loss::Reason;
  const LrState& state = syntax.automaton.states[item.top];
  for (auto [index, reduction] : llvm::enumerate(state.reductions)) {
    if (reduction.item != item.state || !reduction.lookahead.contains(next))
      continue;
    Move move = Move::reduce(index);
    if (state.choice.takes(move, next))
      return true;
    budget.spend(state.choice.losses().size() / 64);
    for (const Choice::Loss& loss : state.choice.losses())
      if (loss.token == next && loss.move == move && !state.choice.takes(Move::reject(), next) &&
          (loss.reason == Reason::Open ||
           (loss.reason == Reason::Conflict && allowed == Allowed::Unsettled)))
        return true;
  }
  return false;
}

bool SentenceForest::hasTwoTrees() const {
  std::vector<bool> isSeen(vertices.size());
  for (std::vector<uint32_t> work{root}; !work.empty();) {
    uint32_t vertex = work.back();
    work.pop_back();
    if (vertex == NoNode || isSeen[vertex] || vertices[vertex].ways.empty())
      continue;
    isSeen[vertex] = true;
    if (vertices[vertex].ways.size() > 1)
      return true;
    work.insert(work.end(), {vertices[vertex].ways[0].previous, vertices[vertex].ways[0].child});
  }
  return false;
}

DerivationSteps SentenceForest::anyTree() const {
  assert(hasTree());
  // Backwards, a node comes before its children.
  DerivationSteps steps;
  for (std::vector<uint32_t> work{root}; !work.empty();) {
    const Vertex& item = vertices[work.back()];
    work.pop_back();
    if (item.ways.empty())
      continue;
    auto [previous, child, symbol] = item.ways.front();
    work.push_back(previous);
    DerivationStep& step = steps.emplace_back(DerivationStep{symbol});
    if (child == NoNode)
      continue;
    work.push_back(vertices[child].ways.front().previous);
    step.children = 0;
    for (uint32_t at = work.back(); !vertices[at].ways.empty(); at = vertices[at].ways[0].previous)
      ++*step.children;
    // Rules that match nothing can make a tree exponential.
    budget.spend();
    if (budget.isSpent())
      return {};
  }
  std::ranges::reverse(steps);
  return steps;
}

std::optional<SentenceForest> parseAgain(const SyntaxAnalysis& syntax, const ShortestTexts& texts,
                                         const Reading& reading, SentenceForest::Allowed allowed,
                                         Budget& budget) {
  std::optional<std::vector<TokenId>> tokens =
      budget.isSpent() ? std::nullopt : texts.spell(reading.steps);
  if (!tokens)
    return std::nullopt;
  SentenceForest forest(syntax, reading.entry(),
                        std::vector<Symbol>(tokens->begin(), tokens->end()), allowed, budget);
  return forest.isComplete() ? std::optional(std::move(forest)) : std::nullopt;
}

} // namespace anoa
