#include "anoa/Driver/Bison.h"

#include "anoa/Explain/Conflicts.h"
#include "anoa/Support/MessageRenderer.h"

namespace anoa::bison {
namespace {

/// Every build explains its conflicts, so the search is kept short unless it is asked for.
constexpr size_t QuickSearchSteps = ExplainOptions::DefaultSteps / 20;

/// As in Bison, the file has the last word on names, and the command line on the kind of parser.
void addDirectives(BisonFile& file, const Request& request) {
  for (const auto& [name, value] : request.directives) {
    BisonSetting& setting = file.directives[name];
    if (setting.value.empty() || name == "%language" || name == "%skeleton")
      setting = {value};
  }
}

/// Bison's one-line counts, which scripts read. Says whether there are any.
bool reportConflictCounts(const Job& job, const BisonWarnings& warnings, Diagnostics& diagnostics) {
  const std::optional<unsigned>& expectation = job.file.grammar.expectedShiftReduce;
  size_t before = diagnostics.all().size();
  auto count = [&](llvm::StringRef kind, unsigned found, unsigned expected, BisonWarning warning) {
    if (found == expected)
      return;
    if (expectation)
      diagnostics.error({"conflict-count"}, {}, "{} conflicts: {} found, {} expected", kind, found,
                        expected);
    else
      warnings.report(diagnostics, warning, {"conflict-count"}, {},
                      fmt::format("{} {} conflict{}", found, kind, found == 1 ? "" : "s"));
  };
  count("shift/reduce", job.syntax.totals.shiftReduce, expectation.value_or(0),
        BisonWarning::ConflictsSr);
  count("reduce/reduce", job.syntax.totals.reduceReduce, 0, BisonWarning::ConflictsRr);
  return diagnostics.all().size() != before;
}

/// The messages and the report may both want the full search, which then runs once.
class Explainer {
public:
  Explainer(const Job& job, const Request& request, const Diagnostics& earlier)
      : job(job), request(request), earlier(earlier) {}

  const Diagnostics& explain(size_t steps) {
    auto [entry, isNew] = found.try_emplace(steps);
    if (!isNew || job.syntax.totals.all() == 0)
      return entry->second;
    if (request.beforeSearch)
      request.beforeSearch(earlier);
    explainConflicts(job.file.grammar, job.syntax, ParserKind::Auto,
                     {.steps = steps, .severity = Severity::warning, .explainAccepted = true},
                     job.source, entry->second);
    return entry->second;
  }

private:
  const Job& job;
  const Request& request;
  const Diagnostics& earlier;
  /// By the bound on the search.
  std::map<size_t, Diagnostics> found;
};

void reportOnAutomaton(const Job& job, const BisonWarnings& warnings, Explainer& explainer,
                       Diagnostics& diagnostics) {
  checkRuleExpectations(job, diagnostics);
  bool wantsExamples = warnings.severity(BisonWarning::Counterexamples).has_value();
  if (reportConflictCounts(job, warnings, diagnostics) &&
      (wantsExamples || !warnings.isChosen(BisonWarning::Counterexamples)))
    diagnostics.append(
        explainer.explain(wantsExamples ? ExplainOptions::DefaultSteps : QuickSearchSteps));

  for (auto [warning, check] : {std::pair{BisonWarning::Other, &warnOfUnreducedRules},
                                {BisonWarning::Precedence, &warnOfIdlePrecedence}}) {
    Diagnostics found;
    if (warnings.severity(warning))
      check(job.file.grammar, job.syntax, found);
    for (const Message& message : found.all())
      warnings.report(diagnostics, warning, message);
  }
}

std::vector<OutputFile> writeReports(const Job& job, const Request& request, Explainer& explainer) {
  ReportOptions report = request.report;
  if (request.reportsExplanations) {
    MessageRenderer renderer(job.source);
    for (const Message& message : explainer.explain(ExplainOptions::DefaultSteps).all())
      report.explanations += renderer.render(message);
  }
  auto pathFor = [&](const std::string& given, const char* extension) {
    return given.empty() ? job.settings.reportStem + extension : given;
  };
  std::vector<OutputFile> files;
  if (job.file.directive("%verbose"))
    files.push_back({pathFor(request.reportPath, ".output"), writeReport(job, report)});
  if (request.graphPath)
    files.push_back({pathFor(*request.graphPath, ".gv"), writeGraph(job, report)});
  if (request.xmlPath || request.htmlPath)
    files.push_back({pathFor(request.xmlPath.value_or(""), ".xml"), writeXml(job)});
  if (request.htmlPath)
    files.push_back({pathFor(*request.htmlPath, ".html"), writeHtml(job, report)});
  return files;
}

} // namespace

Outcome compile(const Sources& sources, const Request& request) {
  Outcome made;
  Diagnostics& diagnostics = made.diagnostics;
  const BisonWarnings& warnings = request.reading.warnings;

  std::optional<BisonFile> file = readBisonFile(sources, request.reading, diagnostics);
  if (!file)
    return made;
  addDirectives(*file, request);

  std::optional<Settings> settings = chooseSettings(*file, sources, warnings, diagnostics);
  if (!settings)
    return made;
  settings->pathMap = request.pathMap;
  settings->isPosix = settings->isYacc && request.followsPosix;

  std::optional<SyntaxAnalysis> syntax =
      analyzeSyntax(file->grammar, ParserKind::Auto, diagnostics);
  if (!syntax)
    return made;
  Decisions decisions = decide(*file, *syntax, settings->defaults);

  Job job{sources, *file, *settings, *syntax, decisions};
  Explainer explainer(job, request, diagnostics);
  reportOnAutomaton(job, warnings, explainer, diagnostics);
  if (request.onlyChecks)
    return made;

  // The reports are most needed when conflicts have stopped the build.
  made.files = writeReports(job, request, explainer);
  if (!diagnostics.hasErrors())
    std::ranges::move(writeParser(job), std::back_inserter(made.files));
  return made;
}

} // namespace anoa::bison
