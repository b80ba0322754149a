#include "Listing.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::bison {

Listing::Listing(const Job& job)
    : Job(job), itemsAt(syntax.net.states.size()), conflicts(decisions.states.size()),
      resolutions(decisions.states.size()), used(file.symbols.size()) {
  const Net& net = syntax.net;
  const Grammar& grammar = file.grammar;
  for (auto [dot, state] : llvm::enumerate(net.machines[net.starts.front()].states))
    itemsAt[state].emplace_back(0, dot);
  for (auto [index, production] : llvm::enumerate(grammar.productions)) {
    StateId state = net.machines[production.rule].initial;
    itemsAt[state].emplace_back(index + 1, 0);
    for (auto [dot, child] : llvm::enumerate(grammar.exprs[production.sequence].children)) {
      const Expr& expr = grammar.exprs[child];
      used[file.numberOf(expr.symbol)] = true;
      if (expr.kind != Expr::Kind::Symbol)
        continue;
      state = net.states[state].arcOn(expr.symbol)->target;
      itemsAt[state].emplace_back(index + 1, dot + 1);
    }
  }
  used[BisonEnd] = used[BisonError] = used[BisonUndefined] = true;
  for (const BisonRule& rule : file.rules)
    if (rule.precedenceToken)
      used[rule.precedenceToken] = true;
  for (const LrConflict& conflict : syntax.automaton.conflicts)
    conflicts[conflict.state.index()].push_back(&conflict);
  for (const LrResolution& resolution : syntax.automaton.resolutions)
    resolutions[resolution.state.index()].push_back(&resolution);
}

ListedState Listing::state(unsigned number, bool withClosure) const {
  const LrState& state = syntax.automaton.states[LrStateId(number)];
  std::vector<TokenSet> lookaheads;
  lookaheads.reserve(state.reductions.size());
  for (const LrReduction& reduction : state.reductions)
    lookaheads.push_back(reduction.lookahead);
  // A reduction that lost in another way is listed in brackets.
  for (const Choice::Loss& loss : state.choice.losses())
    if (loss.move.kind == Move::Kind::Reduce && loss.reason == Choice::Loss::Reason::Precedence)
      lookaheads[loss.move.index].erase(loss.token);

  ListedState listed;
  size_t count = withClosure ? state.items.size() : state.kernel.size();
  for (const LrItem& item : llvm::ArrayRef(state.items).take_front(count))
    for (auto [rule, dot] : itemsAt[item.state])
      listed.items.push_back({rule, dot});
  std::ranges::sort(listed.items, {},
                    [](const ListedItem& item) { return std::pair(item.rule, item.dot); });
  for (ListedItem& item : listed.items) {
    if (!decisions.states[number].needsLookahead || item.dot != file.rules[item.rule].right.size())
      continue;
    item.lookahead.emplace();
    for (auto [reduction, tokens] : llvm::zip(state.reductions, lookaheads))
      if (ruleOf(syntax.net, reduction) == item.rule)
        for (TokenId token : tokens.elements())
          item.lookahead->push_back(file.numberOf(token));
  }

  for (const LrTransition& transition : state.transitions)
    listed.transitions.emplace_back(file.numberOf(transition.symbol), transition.target.index());
  TokenSet errors = state.choice.tokensOf(Move::reject());
  for (TokenId token : errors.elements())
    listed.errors.push_back(file.numberOf(token));
  listed.reductions = listReductions(listed, number, lookaheads);
  for (const LrResolution* resolution : resolutions[number])
    listed.resolutions.push_back(listResolution(*resolution));
  return listed;
}

/// A token that takes the default reduction is listed only if another reduction wants it too.
std::vector<ListedReduction> Listing::listReductions(const ListedState& listed, unsigned number,
                                                     llvm::ArrayRef<TokenSet> lookaheads) const {
  const LrState& state = syntax.automaton.states[LrStateId(number)];
  const Decisions::State& decided = decisions.states[number];
  TokenSet tokens = file.grammar.noTokens();
  if (decided.needsLookahead)
    for (const TokenSet& lookahead : lookaheads)
      tokens |= lookahead;

  std::vector<ListedReduction> reductions;
  for (TokenId token : tokens.elements()) {
    BisonSymbolId symbol = file.numberOf(token);
    bool isFree = !state.next(token) && !llvm::is_contained(listed.errors, symbol);
    size_t first = reductions.size();
    for (auto [reduction, lookahead] : llvm::zip(state.reductions, lookaheads))
      if (lookahead.contains(token))
        reductions.push_back({symbol, ruleOf(syntax.net, reduction), std::exchange(isFree, false)});
    if (reductions.size() == first + 1 && reductions.back().isTaken &&
        reductions.back().rule == decided.defaultRule)
      reductions.pop_back();
  }
  if (decided.defaultRule != 0 || number == decisions.finalState)
    reductions.push_back({BisonSymbolId(), decided.defaultRule});
  return reductions;
}

ListedResolution Listing::listResolution(const LrResolution& resolution) const {
  const LrState& state = syntax.automaton.states[resolution.state];
  ListedResolution listed{ruleOf(syntax.net, state.reductions[resolution.reduction]),
                          file.numberOf(resolution.token)};
  const BisonRule& rule = file.rules[listed.rule];
  BisonSymbolId ruleToken = rule.precedenceToken;
  if (!ruleToken)
    ruleToken = *llvm::find_if(llvm::reverse(rule.right),
                               [&](BisonSymbolId symbol) { return file.isToken(symbol); });

  static constexpr llvm::StringLiteral Outcomes[] = {"shift", "reduce", "error"};
  static constexpr llvm::StringLiteral Declarations[] = {"%right ", "%left ", "%nonassoc "};
  auto outcome = static_cast<size_t>(resolution.outcome);
  listed.outcome = Outcomes[outcome];
  unsigned ruleLevel = file.symbols[ruleToken].precedence.level;
  unsigned tokenLevel = file.symbols[listed.token].precedence.level;
  if (ruleLevel == tokenLevel)
    listed.reason = Declarations[outcome].str() + name(listed.token);
  else if (ruleLevel < tokenLevel)
    listed.reason = name(ruleToken) + " < " + name(listed.token);
  else
    listed.reason = name(listed.token) + " < " + name(ruleToken);
  return listed;
}

ConflictTotals Listing::conflictsIn(unsigned state) const {
  ConflictTotals totals;
  for (const LrConflict* conflict : conflicts[state]) {
    if (conflict->kind == LrConflict::Kind::ShiftReduce)
      ++totals.shiftReduce;
    else
      totals.reduceReduce += conflict->choices.size() - 1;
  }
  return totals;
}

std::vector<BisonSymbolId> Listing::tokensByCode() const {
  std::vector<BisonSymbolId> tokens;
  for (TokenId token : file.grammar.tokens.ids())
    tokens.push_back(file.numberOf(token));
  std::ranges::sort(tokens, {}, [&](BisonSymbolId token) { return file.symbols[token].code; });
  return tokens;
}

std::string Listing::itemText(const ListedItem& item, std::optional<unsigned> previous,
                              const ReportOptions& options, Namer namer) const {
  const BisonRule& rule = file.rules[item.rule];
  std::string text = previous && file.rules[*previous].left == rule.left
                         ? std::string(name(rule.left).size() + 1, ' ') + '|'
                         : ' ' + namer(rule.left) + ':';
  Notation notation = options.notation;
  bool isAscii = notation == Notation::Ascii;
  if (rule.right.empty() && notation != Notation::Graph)
    text += isAscii ? " %empty" : " ε";
  for (unsigned at = 0; at <= rule.right.size(); ++at) {
    if (at == item.dot)
      text += isAscii ? " ." : " •";
    if (at < rule.right.size())
      text += ' ' + namer(rule.right[at]);
  }
  if (rule.right.empty() && notation == Notation::Graph)
    text += " %empty";
  if (options.showsLookaheads && item.lookahead)
    text += "  [" + llvm::join(llvm::map_range(*item.lookahead, namer), ", ") + "]";
  return text;
}

} // namespace anoa::bison
