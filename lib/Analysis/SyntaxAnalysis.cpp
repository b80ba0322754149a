#include "anoa/Analysis/SyntaxAnalysis.h"

#include "anoa/Analysis/OpenChoices.h"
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
  if (grammar.lookahead) {
    options.lookahead.emplace();
    bool takesAll = requested == ParserKind::Earley && !grammar.expectedShiftReduce;
    for (RuleId rule : grammar.rules.ids())
      if (!takesAll && llvm::is_contained(grammar.lookahead->rules, grammar.rules[rule].name))
        options.lookahead->push_back(rule);
    options.splitsOnlyForPrecedence = options.lookahead->empty();
  }
  return options;
}

/// Splitting states for conflicts that lookahead decides anyway can take very long. It is worth a
/// try where it might leave no need for lookahead; a conflict with a shift always stays.
void trySplitting(const Net& net, LrOptions& options, LrAutomaton& automaton, Budget* outer) {
  constexpr size_t MostSteps = 10000000;
  auto stays = [&](const LrConflict& conflict) {
    return conflict.kind == LrConflict::Kind::ShiftReduce && needsLookahead(automaton, conflict);
  };
  if (!options.splitsOnlyForPrecedence || options.method != LrMethod::Ielr ||
      !needsLookahead(automaton) || llvm::any_of(automaton.conflicts, stays))
    return;
  LrOptions full = options;
  full.splitsOnlyForPrecedence = false;
  Budget budget(std::min(MostSteps, outer ? outer->left() : SIZE_MAX));
  std::optional<LrAutomaton> split = buildLr(net, full, nullptr, &budget);
  if (outer)
    outer->spend(budget.spent());
  if (split) {
    options = std::move(full);
    automaton = std::move(*split);
  }
}

/// Descent serves under `%lookahead` only if the order of readings settles all that is open.
DescentOutcome findDescent(const SyntaxAnalysis& syntax) {
  if (syntax.totals == syntax.totalsLeft)
    return planDescent(syntax.net, syntax.guides, syntax.automaton);
  if (needsLookahead(syntax.automaton))
    return {};
  LrAutomaton settled = syntax.automaton;
  applyOpenChoices(settled);
  return planDescent(syntax.net, syntax.guides, settled);
}

void refuseDescent(const Grammar& grammar, const SyntaxAnalysis& syntax, Diagnostics& diagnostics) {
  std::optional<Note> where = findLookahead(grammar, syntax.net, syntax.automaton);
  if (!where)
    return;
  diagnostics
      .error({"lookahead-ruled-out"}, where->span,
             "{}, which recursive descent cannot do: it enters one rule at a time, and keeps no "
             "stack of states on which the other readings could be followed",
             where->message)
      .notes.push_back({grammar.lookahead->span, "--parser=auto and --parser=elr look ahead"});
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
  Guides guides = computeGuides(*net);
  if (grammar.looksAhead() && !checkEmptyLoops(grammar, *net, guides, diagnostics))
    return std::nullopt;
  LrOptions options = chooseLrOptions(grammar, requested);
  std::optional<LrAutomaton> automaton =
      buildLrOrReport(grammar, *net, options, diagnostics, budget);
  if (!automaton)
    return std::nullopt;

  trySplitting(*net, options, *automaton, budget);
  SyntaxAnalysis syntax{std::move(*net), std::move(guides), options, std::move(*automaton)};
  syntax.totals = countConflicts(syntax.net, syntax.automaton, grammar.dialect);
  syntax.totalsLeft = grammar.looksAhead()
                          ? countConflicts(syntax.net, syntax.automaton, grammar.dialect, false)
                          : syntax.totals;
  syntax.conflictsAreExpected = syntax.totalsLeft == expectedConflicts(grammar);
  syntax.circularDerivations = findCircularDerivations(syntax.net, syntax.guides);

  bool isSpec = grammar.dialect == Grammar::Dialect::Anoa;
  if (requested == ParserKind::Ell || (requested == ParserKind::Auto && isSpec)) {
    DescentOutcome outcome = findDescent(syntax);
    syntax.descent = std::move(outcome.plan);
    syntax.descentConflicts = std::move(outcome.conflicts);
  }
  if (requested == ParserKind::Ell)
    refuseDescent(grammar, syntax, diagnostics);
  // In a Bison file a circular derivation always shows as a conflict, which the file may settle.
  bool isDeterministic =
      syntax.conflictsAreExpected && (!isSpec || syntax.circularDerivations.empty());
  bool hasBestReading = !grammar.looksAhead() || syntax.circularDerivations.empty();
  syntax.acceptable = (requested == ParserKind::Earley && hasBestReading) ||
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
