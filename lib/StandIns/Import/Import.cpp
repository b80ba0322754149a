#include "Tokens.h"

#include "anoa/Analysis/SyntaxAnalysis.h"

namespace anoa {
namespace {

struct ImportedAlternative {
  std::vector<Symbol> symbols;
  std::optional<Symbol> precedence;
  Span span;
};

/// Writes the rules of a Bison grammar anew, without their mid-rule actions.
class RuleImporter {
public:
  /// `ends` are tokens that mark the end of the input, which a spec does not write.
  RuleImporter(const Grammar& old, const TokenSet& ends, std::vector<bool> mayRepeat)
      : old(old), ends(ends), mayRepeat(std::move(mayRepeat)), grammar(old) {}

  Grammar run() {
    grammar.dialect = Grammar::Dialect::Anoa;
    grammar.productions.clear();
    grammar.exprs.clear();
    grammar.rules.clear();
    grammar.expectedShiftReduce.reset();
    for (const Rule& rule : old.rules)
      renumbered.add(rule.isMidRuleAction ? RuleId() : grammar.rules.add(rule));
    for (RuleId& entry : grammar.entries)
      entry = renumbered[entry];
    for (RuleId id : old.rules.ids()) {
      if (!renumbered[id])
        continue;
      std::vector<ImportedAlternative> alternatives = alternativesOf(id);
      ExprId list = mayRepeat[id.index()] ? asList(renumbered[id], alternatives) : ExprId();
      grammar.rules[renumbered[id]].body =
          list ? node(Expr::Kind::Choice, {list}) : choice(alternatives);
    }
    return std::move(grammar);
  }

private:
  using Alternatives = std::vector<ImportedAlternative>;

  Alternatives alternativesOf(RuleId rule) const {
    Alternatives alternatives;
    for (ExprId sequence : old.exprs[old.rules[rule].body].children) {
      ImportedAlternative& alternative = alternatives.emplace_back();
      alternative.span = old.exprs[sequence].span;
      for (ExprId child : old.exprs[sequence].children) {
        Symbol symbol = old.exprs[child].symbol;
        if (old.exprs[child].kind == Expr::Kind::Prec)
          alternative.precedence = symbol;
        else if (symbol.isToken())
          alternative.symbols.push_back(symbol);
        else if (renumbered[symbol.rule()])
          alternative.symbols.emplace_back(renumbered[symbol.rule()]);
      }
      std::vector<Symbol>& symbols = alternative.symbols;
      if (llvm::is_contained(old.entries, rule) && !symbols.empty() && symbols.back().isToken() &&
          ends.contains(symbols.back().token()))
        symbols.pop_back();
    }
    return alternatives;
  }

  ExprId node(Expr::Kind kind, std::vector<ExprId> children, uint32_t min = 0) {
    return grammar.exprs.add({.kind = kind, .children = std::move(children), .min = min});
  }
  ExprId sequence(const ImportedAlternative& alternative) {
    Expr expr{.span = alternative.span};
    for (Symbol symbol : alternative.symbols)
      expr.children.push_back(grammar.exprs.add({.kind = Expr::Kind::Symbol, .symbol = symbol}));
    if (alternative.precedence)
      expr.children.push_back(
          grammar.exprs.add({.kind = Expr::Kind::Prec, .symbol = *alternative.precedence}));
    return grammar.exprs.add(std::move(expr));
  }
  ExprId choice(const Alternatives& alternatives) {
    std::vector<ExprId> children;
    for (const ImportedAlternative& alternative : alternatives)
      children.push_back(sequence(alternative));
    return node(Expr::Kind::Choice, std::move(children));
  }
  /// With no more brackets than it needs.
  ExprId item(const Alternatives& alternatives) {
    if (alternatives.size() != 1)
      return choice(alternatives);
    ExprId only = sequence(alternatives.front());
    return grammar.exprs[only].children.size() == 1 ? grammar.exprs[only].children.front() : only;
  }

  static bool areSame(const Alternatives& a, const Alternatives& b) {
    return std::ranges::equal(a, b, {}, &ImportedAlternative::symbols,
                              &ImportedAlternative::symbols);
  }

  /// `L : base | L step` as `base step*`, or its mirror image. None if the rule is no such list.
  ExprId asList(RuleId rule, const Alternatives& alternatives) {
    Alternatives bases;
    Alternatives steps;
    std::optional<bool> isLeft;
    for (ImportedAlternative alternative : alternatives) {
      std::vector<Symbol>& symbols = alternative.symbols;
      auto uses = llvm::count(symbols, Symbol(rule));
      if (alternative.precedence || uses > 1)
        return {};
      if (uses == 0) {
        bases.push_back(alternative);
        continue;
      }
      bool isFirst = symbols.front() == Symbol(rule);
      if (isFirst == (symbols.back() == Symbol(rule)) || isLeft.value_or(isFirst) != isFirst)
        return {};
      isLeft = isFirst;
      symbols.erase(isFirst ? symbols.begin() : symbols.end() - 1);
      steps.push_back(alternative);
    }
    if (steps.empty())
      return {};

    using enum Expr::Kind;
    bool startsEmpty = bases.size() == 1 && bases.front().symbols.empty();
    if (startsEmpty || areSame(bases, steps))
      return node(Sequence, {node(Repeat, {item(steps)}, startsEmpty ? 0 : 1)});
    if (bases.size() == 1 && steps.size() == 1 && steps[0].symbols.size() > 1) {
      Alternatives rest = steps;
      auto& symbols = rest[0].symbols;
      auto separator = *isLeft ? symbols.begin() : symbols.end() - 1;
      Alternatives between{{{*separator}}};
      symbols.erase(separator);
      if (areSame(bases, rest))
        return node(Sequence, {node(Separated, {item(bases), item(between)})});
    }
    ExprId base = item(bases);
    ExprId loop = node(Repeat, {item(steps)});
    return *isLeft ? node(Sequence, {base, loop}) : node(Sequence, {loop, base});
  }

  const Grammar& old;
  const TokenSet& ends;
  std::vector<bool> mayRepeat;
  Grammar grammar;
  IdVector<RuleId, RuleId> renumbered;
};

/// A loop is reduced at other places than a recursion, so a rule whose reductions compete with
/// anything must stay as it is.
std::vector<bool> findUncontestedRules(const Grammar& grammar, const SyntaxAnalysis& syntax) {
  std::vector<bool> isUncontested(syntax.net.machines.size(), true);
  auto mark = [&](LrStateId state, unsigned reduction) {
    StateId item = syntax.automaton.states[state].reductions[reduction].item;
    isUncontested[syntax.net.states[item].machine.index()] = false;
  };
  for (const LrResolution& resolution : syntax.automaton.resolutions)
    mark(resolution.state, resolution.reduction);
  for (const LrConflict& conflict : syntax.automaton.conflicts)
    for (unsigned choice : conflict.choices)
      mark(conflict.state, choice);
  isUncontested.resize(grammar.rules.size());
  return isUncontested;
}

std::optional<ConflictTotals> conflictsAsSpec(const Grammar& grammar) {
  Diagnostics ignored;
  std::optional<SyntaxAnalysis> syntax = analyzeSyntax(grammar, ParserKind::Elr, ignored);
  return syntax ? std::optional(syntax->totals) : std::nullopt;
}

void reportDroppedCode(const BisonFile& parser, Diagnostics& diagnostics) {
  auto hasAction = [](const BisonRule& rule) { return rule.action.has_value(); };
  if (auto count = llvm::count_if(parser.rules, hasAction); count != 0) {
    Span first = llvm::find_if(parser.rules, hasAction)->action->code.span;
    diagnostics.warning({"not-carried"}, {first.begin, first.begin + 1},
                        "not carried: the grammar's {} action{}, the types of its values and all "
                        "other C code of both files; write equations in their place",
                        count, count == 1 ? "" : "s");
  }
}

void reportUnmatchedTokens(const Grammar& grammar, const TokenSet& unmatched,
                           Diagnostics& diagnostics) {
  for (bool areLiterals : {false, true}) {
    std::vector<llvm::StringRef> names;
    Span first;
    for (TokenId id : unmatched.elements()) {
      if (grammar.tokens[id].literal.has_value() != areLiterals)
        continue;
      first = names.empty() ? grammar.tokens[id].span : first;
      names.push_back(grammar.tokens[id].name);
    }
    if (!names.empty())
      diagnostics.warning({"not-carried"}, first,
                          "{}, since no rule of the scanner was seen to return them: {}",
                          areLiterals ? "these literals now match their own text"
                                      : "not carried: the patterns of these tokens",
                          fmt::join(names, " "));
  }
}

} // namespace

std::optional<Grammar> importGrammar(const BisonFile& parser, const FlexFile& scanner,
                                     Diagnostics& diagnostics) {
  std::optional<SyntaxAnalysis> syntax =
      analyzeSyntax(parser.grammar, ParserKind::Auto, diagnostics);
  if (!syntax)
    return std::nullopt;
  reportDroppedCode(parser, diagnostics);
  Grammar scanned = parser.grammar;
  ImportedTokens tokens = importTokens(scanned, parser, scanner, diagnostics);
  TokenSet ends = tokens.atEnd - tokens.matched;
  ends.insert(EndToken);

  Grammar result = RuleImporter(scanned, ends, findUncontestedRules(scanned, *syntax)).run();
  std::optional<ConflictTotals> conflicts = conflictsAsSpec(result);
  if (!conflicts || conflicts->all() != 0) {
    Grammar plain = RuleImporter(scanned, ends, std::vector<bool>(scanned.rules.size())).run();
    std::optional<ConflictTotals> fewer = conflictsAsSpec(plain);
    if (fewer && (!conflicts || fewer->all() < conflicts->all())) {
      result = std::move(plain);
      conflicts = fewer;
    }
  }

  reportUnmatchedTokens(result, tokens.used - tokens.matched - ends, diagnostics);
  Span start = result.rules[result.entries.front()].span;
  if (conflicts && conflicts->shiftReduce != 0) {
    result.expectedShiftReduce = conflicts->shiftReduce;
    diagnostics.note({"expect-added"}, start,
                     "the spec has %expect {}, so that shifting wins as it does in Bison",
                     conflicts->shiftReduce);
  }
  if (!conflicts || conflicts->all() != conflicts->shiftReduce)
    diagnostics.warning({"not-carried"}, start,
                        "not carried: Bison's choice of the earlier rule in a reduce/reduce "
                        "conflict; `anoa check` on the spec explains each");
  return result;
}

} // namespace anoa
