#include "anoa/Course/Rewrite.h"

#include "../EntrySpan.h"
#include "Transforms.h"
#include "anoa/Support/Spelling.h"

namespace anoa::course {
namespace {

class Rewriter {
  using Kind = RewriteStep::Kind;

public:
  Rewriter(const Grammar& original, Diagnostics& diagnostics)
      : original(original), grammar(original), diagnostics(diagnostics) {}

  std::optional<Grammar> run(llvm::ArrayRef<RewriteStep> steps) {
    for (const RewriteStep& step : steps)
      if (!(step.kind == Kind::RemoveUseless ? removeUseless()
                                             : prepareFor(step.kind) && transform(step)))
        return std::nullopt;
    if (isRebuilt) {
      warnOfEquations();
      warnOfLabels();
      warnOfOrder();
    }
    if (isRestructured)
      warnOfPrecedence();
    if (original.expectedShiftReduce.value_or(0) != grammar.expectedShiftReduce.value_or(0))
      diagnostics.warning({"rewrite-drops-expect"}, original.expectSpan,
                          "%expect is dropped, since it counts the conflicts "
                          "of these rules; `anoa check` counts the result's");
    return std::move(grammar);
  }

private:
  bool keepUseful(const Grammar& next, llvm::ArrayRef<RuleId> order) {
    std::optional<Grammar> useful = withoutUselessRules(next, order);
    if (useful)
      grammar = std::move(*useful);
    else
      diagnostics.error({"empty-language"}, entrySpan(grammar),
                        "an entry rule derives no sentence, so no rule would be left");
    return useful.has_value();
  }

  bool removeUseless() { return keepUseful(grammar, llvm::to_vector(grammar.rules.ids())); }

  /// A normal form starts from the result of other steps.
  bool prepareFor(Kind kind) {
    auto take = [&](Kind first) { return transform({first, ""}); };
    if (kind != Kind::Chomsky && kind != Kind::Greibach)
      return true;
    return take(Kind::ToBnf) && take(Kind::RemoveEmpty) && take(Kind::RemoveCopies) &&
           (kind == Kind::Chomsky || (take(Kind::RemoveLeftRecursion) && take(Kind::RemoveEmpty)));
  }

  bool transform(const RewriteStep& step) {
    std::optional<Bnf> bnf = toBnf(grammar, diagnostics);
    if (!bnf)
      return false;
    const Bnf before = *bnf;
    if (!apply(step, *bnf)) {
      if (!diagnostics.hasErrors())
        diagnostics.error({"rewrite-limit"}, entrySpan(grammar),
                          "the rewritten grammar would have more than {} symbols",
                          MostRewrittenSymbols);
      return false;
    }
    if (step.kind == Kind::ToBnf ? bnf->isAsWritten : hasSameRules(before, *bnf))
      return removeUseless();
    isRebuilt = true;
    isRestructured |= step.kind != Kind::ToBnf;
    return keepUseful(toGrammar(*bnf, grammar), bnf->printOrder());
  }

  static bool hasSameRules(const Bnf& a, const Bnf& b) {
    return llvm::equal(a.rules, b.rules, [](const Bnf::Rule& x, const Bnf::Rule& y) {
      return std::ranges::is_permutation(x.alternatives, y.alternatives);
    });
  }

  bool apply(const RewriteStep& step, Bnf& bnf) {
    switch (step.kind) {
    case Kind::RemoveLeftRecursion: return removeAnyLeftRecursion(bnf);
    case Kind::Factor: factor(bnf); return true;
    case Kind::Inline: return inlineNamed(bnf, step.rule);
    case Kind::RemoveEmpty: return removeEmptyRules(bnf);
    case Kind::RemoveCopies: return removeCopyRules(bnf);
    case Kind::Chomsky: toChomskyForm(bnf, grammar); return true;
    case Kind::Greibach: return toGreibachForm(bnf, grammar);
    default: return true;
    }
  }

  bool removeAnyLeftRecursion(Bnf& bnf) {
    Bnf direct = bnf;
    if (removeLeftRecursion(direct) && !isLeftRecursive(direct)) {
      bnf = std::move(direct);
      return true;
    }
    diagnostics.note({"hidden-left-recursion"}, entrySpan(grammar),
                     "empty rules and copy rules are removed first, since they hide "
                     "some of the left recursion");
    if (!removeEmptyRules(bnf) || !removeCopyRules(bnf) ||
        !keepUseful(toGrammar(bnf, grammar), bnf.printOrder()))
      return false;
    isRebuilt = isRestructured = true;
    bnf = *toBnf(grammar, diagnostics);
    return removeLeftRecursion(bnf);
  }

  bool inlineNamed(Bnf& bnf, const std::string& name) {
    Speller speller(name);
    for (RuleId rule : grammar.rules.ids()) {
      if (grammar.rules[rule].name == name || grammar.rules[rule].name == "<" + name + ">")
        return inlineRule(bnf, rule);
      speller.consider(grammar.rules[rule].name);
    }
    diagnostics.error({"undefined-name"}, entrySpan(grammar), "there is no rule '{}' to inline{}",
                      name, speller.hint());
    return false;
  }

  void warnOfEquations() {
    auto first = llvm::find_if(original.exprs, [](const Expr& expr) {
      return expr.kind == Expr::Kind::Block || expr.kind == Expr::Kind::OutputText ||
             expr.kind == Expr::Kind::OutputLabel;
    });
    if (first != original.exprs.end() || !original.attributes.empty())
      diagnostics.warning({"rewrite-drops-equations"},
                          first != original.exprs.end() ? first->span
                                                        : original.attributes.front().span,
                          "equations, outputs and attributes cannot be carried over to the "
                          "rewritten rules; the result has the syntax alone");
  }

  void warnOfLabels() {
    auto first = llvm::find_if(original.exprs, [](const Expr& expr) {
      return !expr.label.empty() || !expr.typeName.empty();
    });
    if (first != original.exprs.end() && original.labelsTrees())
      diagnostics.warning({"rewrite-drops-labels"}, first->span,
                          "labels and the names of alternatives cannot be carried over to the "
                          "rewritten rules, whose trees have another shape");
  }

  void warnOfOrder() {
    auto ranked = llvm::find_if(original.rules, [](const Rule& rule) { return rule.hasOperators; });
    auto lazy = llvm::find_if(original.exprs, [](const Expr& expr) { return expr.isLazy; });
    if (ranked != original.rules.end() || lazy != original.exprs.end())
      diagnostics.warning({"rewrite-changes-precedence"},
                          ranked != original.rules.end() ? ranked->span : lazy->span,
                          "%operators and %lazy cannot be carried over to the rewritten rules, "
                          "which may group an input in another way");
  }

  void warnOfPrecedence() {
    auto first =
        llvm::find_if(original.tokens, [](const Token& token) { return token.precedence; });
    if (first != original.tokens.end())
      diagnostics.warning({"rewrite-changes-precedence"}, first->precedenceSpan,
                          "precedence may not settle the rewritten rules as it did these; "
                          "run `anoa check` on the result");
  }

  const Grammar& original;
  Grammar grammar;
  Diagnostics& diagnostics;
  /// Whether some step has replaced the rules, and whether that changed the shape of the trees.
  bool isRebuilt = false;
  bool isRestructured = false;
};

} // namespace

std::optional<Grammar> rewrite(const Grammar& grammar, llvm::ArrayRef<RewriteStep> steps,
                               Diagnostics& diagnostics) {
  return Rewriter(grammar, diagnostics).run(steps);
}

std::optional<Grammar> fitToCourseNotation(Grammar grammar, Diagnostics& diagnostics) {
  if (llvm::any_of(grammar.rules, [](const Rule& rule) { return rule.drawn.has_value(); })) {
    std::optional<Grammar> plain = rewrite(grammar, RewriteStep{}, diagnostics);
    if (!plain)
      return std::nullopt;
    grammar = std::move(*plain);
  }
  auto isCode = [](const Expr& expr) {
    return expr.kind == Expr::Kind::Block || expr.kind == Expr::Kind::OutputLabel;
  };
  auto isDeclared = [](const Pattern& pattern) {
    return !pattern.isImplied && (!pattern.isLiteral || pattern.ignoresCase || !pattern.token);
  };
  if (grammar.entries.size() > 1 || grammar.layout || grammar.readsEnd || grammar.labelsTrees() ||
      llvm::any_of(grammar.exprs, isCode) || llvm::any_of(grammar.patterns, isDeclared) ||
      llvm::any_of(grammar.tokens, [](const Token& token) { return token.precedence; }))
    diagnostics.warning({"not-carried"}, entrySpan(grammar),
                        "the course's notation has only the rules: patterns, precedence, equations "
                        "and further entry rules are left out, and --spec keeps them");
  for (Expr& expr : grammar.exprs)
    if (isCode(expr))
      expr.kind = Expr::Kind::Block;
  return grammar;
}

} // namespace anoa::course
