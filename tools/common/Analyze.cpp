#include "common/Analyze.h"

#include "anoa/Reader/Reader.h"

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
      searchSteps("search-steps", llvm::cl::value_desc("N"),
                  llvm::cl::desc("How many steps the search for the causes of conflicts may take"),
                  llvm::cl::init(ExplainOptions::DefaultSteps), llvm::cl::cat(category)) {}

Analysis analyze(const SourceFile& source, const AnalysisFlags& flags, Explain explain) {
  Analysis analysis;
  Diagnostics& diagnostics = analysis.diagnostics;
  analysis.grammar = readGrammar(source, diagnostics);
  if (!analysis.grammar)
    return analysis;
  const Grammar& grammar = *analysis.grammar;
  if (grammar.dialect == Grammar::Dialect::Anoa)
    analysis.scanner = buildScanner(grammar, diagnostics);
  analysis.syntax = analyzeSyntax(grammar, flags.parser, diagnostics);
  if (!analysis.syntax)
    return analysis;
  const Syntax& syntax = *analysis.syntax;

  ProgressLine progress(flags.searchSteps);
  ExplainOptions options{.steps = flags.searchSteps,
                         .explainAccepted = explain == Explain::Everything,
                         .progress = [&](size_t taken) { progress.update(taken); }};
  analysis.conflicts = explainConflicts(grammar, syntax, flags.parser, options, source, diagnostics);
  // While conflicts are open, it is too early to say what their settlement makes useless.
  if (syntax.conflictsAreExpected && flags.parser != ParserKind::Earley) {
    warnOfUnreducedRules(grammar, syntax, diagnostics);
    if (explain == Explain::Everything)
      warnOfIdlePrecedence(grammar, syntax, diagnostics);
  }
  return analysis;
}

} // namespace anoa
