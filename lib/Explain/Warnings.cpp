// Warnings about alternatives and precedence that have no effect on the parser.
#include "anoa/Explain/Conflicts.h"

#include "Wording.h"
#include "anoa/Analysis/OpenChoices.h"

#include "llvm/ADT/DenseSet.h"

#include <map>

namespace anoa {

void warnOfUnreducedRules(const Grammar& grammar, const SyntaxAnalysis& syntax,
                          Diagnostics& diagnostics) {
  if (grammar.isGlr) // It loses no conflict: it follows every choice.
    return;
  const Net& net = syntax.net;
  llvm::DenseSet<std::pair<StateId, unsigned>> taken;
  IdVector<StateId, bool> reached(net.states.size());
  for (const LrState& state : syntax.automaton.states)
    for (auto [index, reduction] : llvm::enumerate(state.reductions)) {
      reached[reduction.item] = true;
      if (!possibleTokens(state, Move::reduce(index)).empty())
        taken.insert({reduction.item, reduction.exit});
    }

  std::vector<Diagnostic> warnings;
  for (RuleId rule : grammar.rules.ids()) {
    if (!syntax.guides.used[rule])
      continue;
    std::string subject =
        grammar.rules[rule].isMidRuleAction
            ? "this mid-rule action is never run"
            : fmt::format("this alternative of {} is never reduced", grammar.rules[rule].name);
    // An ordered machine may end one alternative in many states.
    llvm::DenseSet<size_t> done;
    for (StateId id : net.machines[rule].states)
      if (grammar.looksAhead() && taken.contains({id, 0}))
        done.insert(net.states[id].exits.front().span.begin);
    for (StateId id : net.machines[rule].states)
      for (auto [index, exit] : llvm::enumerate(net.states[id].exits))
        if (!taken.contains({id, index}) &&
            (!grammar.looksAhead() || done.insert(exit.span.begin).second))
          warnings.push_back({Severity::warning, exit.span,
                              subject + (reached[id] ? ", because it loses every conflict"
                                                     : ", because precedence never lets the parser "
                                                       "get to its end")});
  }
  llvm::sort(warnings, [](const Diagnostic& a, const Diagnostic& b) {
    return std::tie(a.span.begin, a.message) < std::tie(b.span.begin, b.message);
  });
  for (Diagnostic& warning : warnings)
    diagnostics.add({"never-reduced"}, std::move(warning));
}

void warnOfIdlePrecedence(const Grammar& grammar, const SyntaxAnalysis& syntax,
                          Diagnostics& diagnostics) {
  // A rule takes only the level of a token, so a level that some rule uses counts for each token
  // on it that the rule may have taken it from.
  TokenSet deciding = grammar.noTokens();
  llvm::DenseSet<std::pair<RuleId, unsigned>> ruleLevels;
  for (const LrResolution& resolution : syntax.automaton.resolutions) {
    const LrReduction& reduction =
        syntax.automaton.states[resolution.state].reductions[resolution.reduction];
    const NetState& item = syntax.net.states[reduction.item];
    deciding.insert(resolution.token);
    ruleLevels.insert({item.machine, item.exits[reduction.exit].precedence.level});
  }
  // Between two reductions only a `%prec` counts, and the token has no say.
  llvm::DenseSet<std::pair<RuleId, unsigned>> precLevels;
  for (const LrState& state : syntax.automaton.states)
    for (const Choice::Loss& loss : state.choice.losses())
      for (const LrReduction& reduction : state.reductions)
        if (const NetState& item = syntax.net.states[reduction.item];
            loss.reason == Choice::Loss::Reason::Outranked && item.exits[reduction.exit].hasPrec &&
            reduction.lookahead.contains(loss.token))
          precLevels.insert({item.machine, item.exits[reduction.exit].precedence.level});
  auto credit = [&](RuleId rule, Symbol symbol) {
    if (symbol.isToken() &&
        ruleLevels.contains({rule, grammar.tokens[symbol.token()].precedence.level}))
      deciding.insert(symbol.token());
  };
  for (const NetState& state : syntax.net.states)
    for (const Arc& arc : state.arcs)
      credit(state.machine, arc.symbol);
  ruleLevels.insert(precLevels.begin(), precLevels.end());
  for (RuleId rule : grammar.rules.ids()) {
    llvm::SmallVector<ExprId> work;
    if (grammar.rules[rule].body)
      work.push_back(grammar.rules[rule].body);
    while (!work.empty()) {
      const Expr& expr = grammar.exprs[work.pop_back_val()];
      if (expr.kind == Expr::Kind::Prec)
        credit(rule, expr.symbol);
      llvm::append_range(work, expr.children);
    }
  }

  std::map<unsigned, std::vector<TokenId>> idle;
  for (TokenId token : grammar.tokens.ids())
    if (grammar.tokens[token].precedence && !deciding.contains(token))
      idle[grammar.tokens[token].precedence.level].push_back(token);
  for (auto& [level, tokens] : idle) {
    std::ranges::sort(tokens, {},
                      [&](TokenId id) { return grammar.tokens[id].precedenceSpan.begin; });
    diagnostics.warning({"unused-precedence"}, grammar.tokens[tokens.front()].precedenceSpan,
                        "the precedence of {} settles no conflict", listTokens(grammar, tokens));
  }
}

} // namespace anoa
