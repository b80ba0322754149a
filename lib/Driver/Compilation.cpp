#include "anoa/Driver/Compilation.h"

#include "anoa/Grammar/Print.h"
#include "anoa/Reader/Flex.h"
#include "anoa/Reader/Reader.h"
#include "anoa/Traps/Traps.h"

#include <cassert>

namespace anoa {
namespace {

void scanTokensAsNames(Grammar& grammar, Diagnostics& diagnostics) {
  addPatternsForNames(grammar);
  diagnostics.warning({"not-carried"}, grammar.rules[grammar.entries.front()].span,
                      "only the syntax of a Bison file is used: its actions do not run, and each "
                      "token is written as its name; anoa-bison generates all of it");
}

ExplainedConflicts reportConflicts(const Compilation& made, const CompileOptions& options,
                                   Diagnostics& diagnostics) {
  const Grammar& grammar = *made.grammar;
  const SyntaxAnalysis& syntax = *made.syntax;
  bool isThorough = options.purpose != Purpose::Generate;
  ExplainedConflicts conflicts =
      explainConflicts(grammar, syntax, options.parser,
                       {.steps = options.searchSteps,
                        .explainAccepted = isThorough,
                        .progress = options.progress,
                        .scanner = made.scanner ? &*made.scanner : nullptr},
                       made.sources, diagnostics);
  // While conflicts are open, it is too early to say what their settlement makes useless.
  if (syntax.conflictsAreExpected && options.parser != ParserKind::Earley) {
    warnOfUnreducedRules(grammar, syntax, diagnostics);
    if (isThorough)
      warnOfIdlePrecedence(grammar, syntax, diagnostics);
  }
  return conflicts;
}

/// Stops where a pass lacks its input, and not at the first error, so that one run reports much.
void runPasses(Compilation& made, const CompileOptions& options) {
  Diagnostics& diagnostics = made.diagnostics;
  made.grammar = readGrammar(made.sources, options.loader, diagnostics, options.course);
  if (!made.grammar)
    return;
  Grammar& grammar = *made.grammar;
  bool isSpec = grammar.dialect == Grammar::Dialect::Anoa;

  if (!isSpec && options.purpose == Purpose::Generate)
    scanTokensAsNames(grammar, diagnostics);
  if (isSpec || options.purpose == Purpose::Generate)
    made.scanner = buildScanner(grammar, diagnostics);

  made.syntax = analyzeSyntax(grammar, options.parser, diagnostics);
  if (!made.syntax)
    return;
  made.conflicts = reportConflicts(made, options, diagnostics);

  if (options.purpose != Purpose::Generate && isSpec && !grammar.isCourseText &&
      !grammar.isAntlrText && made.scanner)
    warnOfTraps(made.sources, grammar, *made.scanner, *made.syntax, diagnostics);

  // The notation changes what anoa prints, and not what it generates.
  if (options.purpose == Purpose::Generate)
    useSpecNotation(grammar);
  if (grammar.labelsTrees())
    made.trees = findTreeTypes(grammar, diagnostics);
  made.equations = readEquations(grammar, diagnostics);
  if (!made.equations)
    return;
  made.attributes =
      isSpec ? classifyAttributes(grammar, *made.equations, diagnostics) : AttributeAnalysis();

  if (diagnostics.hasErrors())
    return;
  made.plan = planParser(
      grammar, *made.syntax, *made.equations, made.scanner ? &*made.scanner : nullptr,
      {options.parser, options.style, options.evaluate, options.purpose == Purpose::Generate},
      diagnostics);
}

/// Says why the evaluation is not faster, at its place in the spec.
void noteObstacles(const AttributeAnalysis& attributes, const ParserPlan& plan,
                   Diagnostics& diagnostics) {
  auto note = [&](llvm::StringRef lead, const Note& why) {
    diagnostics.note({"slower-evaluation"}, why.span, "{}{}", lead, why.message);
  };
  if (attributes.obstacle && attributes.attributeClass > AttributeClass::L)
    note("", *attributes.obstacle);
  else if (plan.tree && plan.whyTree)
    note("the equations need a tree: ", *plan.whyTree);
  if (plan.tree && plan.tree->schedule.whyNoSweeps)
    note("sweeps will not do: ", *plan.tree->schedule.whyNoSweeps);
}

/// The class is that of the bare net. A spec without precedence has no other, so the analysis
/// already holds the answer, unless LALR has merged its states.
std::optional<SyntaxClass> findSyntaxClass(const Compilation& made, Diagnostics& diagnostics) {
  const Grammar& grammar = *made.grammar;
  const SyntaxAnalysis& syntax = *made.syntax;
  const std::optional<LookaheadTally>& open = made.conflicts.lookahead;
  if (open && open->ambiguities != 0)
    return SyntaxClass();
  // `%lookahead` merges states too, which can make any conflict but one with a shift.
  bool mayBeMerging = syntax.totals != syntax.totalsLeft && syntax.totals.shiftReduce == 0;
  auto hasPrecedence = [](const Token& token) { return static_cast<bool>(token.precedence); };
  // Its parser does not need the pilot, so it is no error if that is too large.
  Diagnostics ignored;
  if (grammar.dialect != Grammar::Dialect::Anoa || llvm::any_of(grammar.tokens, hasPrecedence) ||
      syntax.lrOptions.method == LrMethod::Lalr || mayBeMerging)
    return classifySyntax(grammar, grammar.looksAhead() ? ignored : diagnostics);
  bool isElr = syntax.automaton.conflicts.empty() && syntax.circularDerivations.empty();
  return SyntaxClass{isElr && findEllConflicts(syntax.net, syntax.guides).empty(), isElr};
}

} // namespace

Compilation compile(Sources sources, const CompileOptions& options) {
  Compilation made{std::move(sources)};
  bool isChecking = options.purpose == Purpose::Check;
  if (isChecking && isFlexPath(made.sources.name())) {
    if (std::optional<FlexFile> file = readFlex(made.sources, made.diagnostics))
      made.flexScanner = buildFlexScanner(*file, made.diagnostics);
    return made;
  }
  runPasses(made, options);
  if (isChecking && made.plan)
    noteObstacles(*made.attributes, *made.plan, made.diagnostics);
  if (options.purpose != Purpose::Generate && made.syntax)
    made.syntaxClass = findSyntaxClass(made, made.diagnostics);
  return made;
}

std::vector<OutputFile> generate(const Compilation& compilation, const GenerateOptions& options) {
  assert(compilation.plan && compilation.scanner && "only a whole compilation has code");
  return generateParser({compilation.sources, *compilation.grammar, *compilation.scanner,
                         *compilation.syntax, *compilation.equations, *compilation.plan,
                         compilation.trees ? &*compilation.trees : nullptr},
                        options);
}

} // namespace anoa
