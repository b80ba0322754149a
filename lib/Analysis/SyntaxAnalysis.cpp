#include "anoa/Analysis/SyntaxAnalysis.h"

#include "anoa/Grammar/EndOfInput.h"
#include "anoa/Support/Limits.h"

namespace anoa {
namespace {

LrOptions chooseLrOptions(const Grammar& grammar, ParserKind requested) {
  bool isBison = grammar.dialect == Grammar::Dialect::Bison;
  LrOptions options{LrMethod::Ielr, grammar.keepsUnreachableStates, isBison};
  bool followsFile = isBison && requested != ParserKind::Elr;
  if (requested == ParserKind::Lalr || (followsFile && grammar.lrType == Grammar::LrType::Lalr))
    options.method = LrMethod::Lalr;
  else if (followsFile && grammar.lrType == Grammar::LrType::Canonical)
    options.method = LrMethod::Canonical;
  return options;
}

void reportLrFailure(const Grammar& grammar, const LrOptions& options, LrFailure failure,
                     Diagnostics& diagnostics) {
  const Rule& rule = grammar.rules[failure.culprit];
  const char* kind = options.method == LrMethod::Canonical ? "canonical LR(1)" : "LR";
  if (failure.limit == LrFailure::Limit::Size) {
    diagnostics.error({"automaton-limit"}, rule.span,
                      "the {} automaton of this grammar passes the limit of {} states or {} items; "
                      "rule '{}' adds the most",
                      kind, limits::AutomatonStates, limits::AutomatonItems, rule.name);
    return;
  }
  diagnostics
      .error({"automaton-limit"}, rule.span,
             "splitting the states of this grammar's {} automaton passes the limit of {} steps; "
             "rule '{}' takes the most",
             kind, limits::AutomatonSteps, rule.name)
      .notes.push_back({rule.span, "LALR splits no states: `anoa check --parser=lalr` shows the "
                                   "conflicts that they are split for"});
}

std::optional<LrAutomaton> buildLrOrReport(const Grammar& grammar, const Net& net,
                                           const LrOptions& options, Diagnostics& diagnostics,
                                           Budget* budget = nullptr) {
  LrFailure failure;
  std::optional<LrAutomaton> automaton = buildLr(net, options, &failure, budget);
  if (!automaton)
    reportLrFailure(grammar, options, failure, diagnostics);
  return automaton;
}

} // namespace

ConflictTotals expectedConflicts(const Grammar& grammar) {
  return {grammar.expectedShiftReduce.value_or(0),
          grammar.isGlr ? grammar.expectedReduceReduce.value_or(0) : 0, 0};
}

std::optional<SyntaxAnalysis> analyzeSyntax(const Grammar& grammar, ParserKind requested,
                                            Diagnostics& diagnostics, Budget* budget) {
  std::optional<Net> net = buildNet(grammar, NetKind::Refined, diagnostics);
  if (!net || !checkEndLoops(grammar, *net, diagnostics))
    return std::nullopt;
  LrOptions options = chooseLrOptions(grammar, requested);
  std::optional<LrAutomaton> automaton =
      buildLrOrReport(grammar, *net, options, diagnostics, budget);
  if (!automaton)
    return std::nullopt;

  Guides guides = computeGuides(*net);
  SyntaxAnalysis syntax{std::move(*net), std::move(guides), options, std::move(*automaton)};
  syntax.totals = countConflicts(syntax.net, syntax.automaton, grammar.dialect);
  syntax.conflictsAreExpected = syntax.totals == expectedConflicts(grammar);
  syntax.circularDerivations = findCircularDerivations(syntax.net, syntax.guides);

  bool isSpec = grammar.dialect == Grammar::Dialect::Anoa;
  if (requested == ParserKind::Ell || (requested == ParserKind::Auto && isSpec)) {
    DescentOutcome outcome = planDescent(syntax.net, syntax.guides, syntax.automaton);
    syntax.descent = std::move(outcome.plan);
    syntax.descentConflicts = std::move(outcome.conflicts);
  }
  // In a Bison file a circular derivation always shows as a conflict, which the file may settle.
  bool isDeterministic =
      syntax.conflictsAreExpected && (!isSpec || syntax.circularDerivations.empty());
  syntax.acceptable = requested == ParserKind::Earley ||
                      (isDeterministic && (requested != ParserKind::Ell || syntax.descent));
  return syntax;
}

std::optional<SyntaxClass> classifySyntax(const Grammar& grammar, Diagnostics& diagnostics) {
  std::optional<Net> net = buildNet(grammar, NetKind::Bare, diagnostics);
  if (!net)
    return std::nullopt;
  std::ranges::fill(net->tokenPrecedence, Precedence());
  Guides guides = computeGuides(*net);
  if (findEllConflicts(*net, guides).empty())
    return SyntaxClass{true, true};
  if (!findCircularDerivations(*net, guides).empty())
    return SyntaxClass();

  // Splitting states never removes a shift-reduce conflict, so LALR mostly has the answer.
  auto automaton = buildLrOrReport(grammar, *net, {LrMethod::Lalr}, diagnostics);
  if (automaton && !automaton->conflicts.empty() &&
      countConflicts(*net, *automaton, grammar.dialect).shiftReduce == 0)
    automaton = buildLrOrReport(grammar, *net, {LrMethod::Ielr}, diagnostics);
  if (!automaton)
    return std::nullopt;
  return SyntaxClass{false, automaton->conflicts.empty()};
}

} // namespace anoa
