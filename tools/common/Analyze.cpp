#include "common/Analyze.h"

#include "anoa/CodeGen/Generate.h"
#include "anoa/Reader/Reader.h"
#include "common/Console.h"

#include "llvm/Support/raw_ostream.h"

#include <chrono>

namespace anoa {
namespace {

/// A line on the terminal that appears once the work has taken a while, and is gone afterwards.
class ProgressLine {
public:
  explicit ProgressLine(size_t steps) : steps(steps) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() {
    if (isShown)
      llvm::errs() << "\r\033[K";
  }

  void update(size_t taken) {
    if (Clock::now() < due || !llvm::errs().is_displayed())
      return;
    due = Clock::now() + std::chrono::milliseconds(200);
    isShown = true;
    llvm::errs() << fmt::format("\rexplaining conflicts: {} of at most {} steps", taken, steps);
  }

private:
  using Clock = std::chrono::steady_clock;

  size_t steps;
  Clock::time_point due = Clock::now() + std::chrono::seconds(1);
  bool isShown = false;
};

void reportConflicts(Analysis& analysis, const Sources& source, const AnalysisFlags& flags,
                     Purpose purpose) {
  const Grammar& grammar = *analysis.grammar;
  const SyntaxAnalysis& syntax = *analysis.syntax;
  ProgressLine progress(flags.searchSteps);
  ExplainOptions options{.steps = flags.searchSteps,
                         .explainAccepted = purpose == Purpose::Checking,
                         .progress = [&](size_t taken) { progress.update(taken); }};
  analysis.conflicts =
      explainConflicts(grammar, syntax, flags.parser, options, source, analysis.diagnostics);
  // While conflicts are open, it is too early to say what their settlement makes useless.
  if (syntax.conflictsAreExpected && flags.parser != ParserKind::Earley) {
    warnOfUnreducedRules(grammar, syntax, analysis.diagnostics);
    if (purpose == Purpose::Checking)
      warnOfIdlePrecedence(grammar, syntax, analysis.diagnostics);
  }
}

} // namespace

AnalysisFlags::AnalysisFlags(llvm::cl::OptionCategory& category)
    : parser("parser", llvm::cl::desc("The kind of parser"), llvm::cl::init(ParserKind::Auto),
             llvm::cl::values(
                 clEnumValN(ParserKind::Auto, "auto", "the fastest deterministic one (default)"),
                 clEnumValN(ParserKind::Ell, "ell", "recursive descent"),
                 clEnumValN(ParserKind::Elr, "elr", "shift-reduce, with the full power of LR(1)"),
                 clEnumValN(ParserKind::Lalr, "lalr", "shift-reduce, on LALR(1) states"),
                 clEnumValN(ParserKind::Earley, "earley", "Earley's, for any grammar")),
             llvm::cl::cat(category)),
      style(
          "style", llvm::cl::desc("The form of a shift-reduce parser (default: by its size)"),
          llvm::cl::init(ParserStyle::Auto),
          llvm::cl::values(clEnumValN(ParserStyle::Code, "code", "direct code, which is faster"),
                           clEnumValN(ParserStyle::Tables, "tables", "tables, which are smaller")),
          llvm::cl::cat(category)),
      evaluate(
          "evaluate", llvm::cl::desc("When the equations run"),
          llvm::cl::init(EvaluationTime::Auto),
          llvm::cl::values(
              clEnumValN(EvaluationTime::Auto, "auto", "during the parse if they can (default)"),
              clEnumValN(EvaluationTime::Tree, "tree", "after the parse, over its tree")),
          llvm::cl::cat(category)),
      searchSteps("search-steps", llvm::cl::value_desc("N"),
                  llvm::cl::desc("How many steps the search for the causes of conflicts may take"),
                  llvm::cl::init(ExplainOptions::DefaultSteps), llvm::cl::cat(category)) {}

bool AnalysisFlags::areConsistent() const {
  if (style == ParserStyle::Auto || (parser != ParserKind::Ell && parser != ParserKind::Earley))
    return true;
  cannotRun("--style picks the form of a shift-reduce parser, so it needs --parser=auto, elr or "
            "lalr");
  return false;
}

Analysis analyze(const Sources& source, const AnalysisFlags& flags, Purpose purpose) {
  Analysis analysis;
  Diagnostics& diagnostics = analysis.diagnostics;
  analysis.grammar = readGrammar(source, diagnostics);
  if (!analysis.grammar)
    return analysis;
  Grammar& grammar = *analysis.grammar;
  bool isSpec = grammar.dialect == Grammar::Dialect::Anoa;
  if (!isSpec && purpose == Purpose::Generating) {
    addPatternsForNames(grammar);
    diagnostics.warning(grammar.rules[grammar.entries.front()].span,
                        "only the syntax of a Bison file is used: its actions do not run, and each "
                        "token is written as its name; anoa-bison generates all of it");
  }
  if (isSpec || purpose == Purpose::Generating)
    analysis.scanner = buildScanner(grammar, diagnostics);

  analysis.syntax = analyzeSyntax(grammar, flags.parser, diagnostics);
  if (!analysis.syntax)
    return analysis;
  reportConflicts(analysis, source, flags, purpose);

  analysis.equations = readEquations(grammar, diagnostics);
  if (!analysis.equations)
    return analysis;
  analysis.attributes =
      isSpec ? classifyAttributes(grammar, *analysis.equations, diagnostics) : AttributeAnalysis();
  if (!diagnostics.hasErrors())
    checkScannerActions(grammar, diagnostics);
  if (!diagnostics.hasErrors())
    analysis.plan = planParser(grammar, *analysis.syntax, *analysis.equations,
                               {flags.parser, flags.style, flags.evaluate}, diagnostics);
  return analysis;
}

} // namespace anoa
