#include "Options.h"

#include "anoa/Explain/Conflicts.h"
#include "anoa/render.h"

#include "llvm/Support/Process.h"
#include "llvm/Support/raw_ostream.h"

namespace anoa::bison {
namespace {

/// Every build explains its conflicts, so the search is kept short unless it is asked for.
constexpr size_t QuickSearchSteps = ExplainOptions::DefaultSteps / 20;

/// The exit status that tells Automake's `missing` that the tool is too old.
constexpr int VersionMismatch = 63;

/// Prints messages as each stage ends, and remembers whether any was an error.
class Messages {
public:
  Messages(const Options& options, const Sources& source)
      : options(options), source(source), map(source.text(), source.name()) {}

  void flush() {
    bool color = options.usesColor.value_or(llvm::errs().has_colors() &&
                                            !llvm::sys::Process::GetEnv("NO_COLOR"));
    for (const Diagnostic& diagnostic : llvm::drop_begin(diagnostics.all(), printed)) {
      // What comes from the command line has no place in the file.
      if (diagnostic.span == Span{} && !source.text().empty()) {
        aboutFile(diagnostic.severity, diagnostic.message);
        continue;
      }
      std::string text = map.render(diagnostic, color);
      llvm::errs() << (options.showsCarets ? text : text.substr(0, text.find('\n') + 1));
    }
    printed = diagnostics.all().size();
  }

  void aboutFile(Severity severity, llvm::StringRef message) {
    static constexpr const char* Names[] = {"note", "warning", "error"};
    llvm::errs() << fmt::format("{}: {}: {}\n", source.name(), Names[static_cast<int>(severity)],
                                message);
    hasFileError |= severity == Severity::error;
  }

  std::string plainText(const Diagnostics& list) {
    std::string text;
    for (const Diagnostic& diagnostic : list.all())
      text += map.render(diagnostic, false);
    return text;
  }

  bool hasErrors() const { return hasFileError || diagnostics.hasErrors(); }

  Diagnostics diagnostics;

private:
  const Options& options;
  const Sources& source;
  SourceMap map;
  size_t printed = 0;
  bool hasFileError = false;
};

/// As in Bison, the file has the last word on names, and the command line on the kind of parser.
void addDirectives(BisonFile& file, const Options& options) {
  for (const auto& [name, value] : options.directives) {
    BisonSetting& setting = file.directives[name];
    if (setting.value.empty() || name == "%language" || name == "%skeleton")
      setting = {value};
  }
}

/// Bison's one-line counts, which scripts read. Says whether it printed any.
bool printConflictCounts(const Job& job, const BisonWarnings& warnings, Messages& messages) {
  const Grammar& grammar = job.file.grammar;
  bool printed = false;
  auto count = [&](llvm::StringRef kind, unsigned found, unsigned expected, BisonWarning warning) {
    std::optional<Severity> severity = warnings.severity(warning);
    if (found == expected || (!grammar.expectedShiftReduce && !severity))
      return;
    printed = true;
    if (grammar.expectedShiftReduce)
      messages.aboutFile(Severity::error,
                         fmt::format("{} conflicts: {} found, {} expected", kind, found, expected));
    else
      messages.aboutFile(*severity, fmt::format("{} {} conflict{}{}", found, kind,
                                                found == 1 ? "" : "s", warnings.suffix(warning)));
  };
  count("shift/reduce", job.syntax.totals.shiftReduce, grammar.expectedShiftReduce.value_or(0),
        BisonWarning::ConflictsSr);
  count("reduce/reduce", job.syntax.totals.reduceReduce, 0, BisonWarning::ConflictsRr);
  return printed;
}

Diagnostics explain(const Job& job, size_t steps) {
  Diagnostics explanations;
  if (job.syntax.totals.all() != 0)
    explainConflicts(job.file.grammar, job.syntax, ParserKind::Auto,
                     {.steps = steps, .severity = Severity::warning, .explainAccepted = true},
                     job.source, explanations);
  return explanations;
}

void reportOnAutomaton(const Job& job, const BisonWarnings& warnings, Messages& messages) {
  checkRuleExpectations(job, messages.diagnostics);
  messages.flush();
  bool wantsExamples = warnings.severity(BisonWarning::Counterexamples).has_value();
  if (printConflictCounts(job, warnings, messages) &&
      (wantsExamples || !warnings.isChosen(BisonWarning::Counterexamples))) {
    Diagnostics found =
        explain(job, wantsExamples ? ExplainOptions::DefaultSteps : QuickSearchSteps);
    for (const Diagnostic& explanation : found.all())
      messages.diagnostics.add(explanation);
  }

  for (auto [warning, check] : {std::pair{BisonWarning::Other, &warnOfUnreducedRules},
                                {BisonWarning::Precedence, &warnOfIdlePrecedence}}) {
    Diagnostics found;
    if (warnings.severity(warning))
      check(job.file.grammar, job.syntax, found);
    for (const Diagnostic& diagnostic : found.all())
      warnings.report(messages.diagnostics, warning, diagnostic.span, diagnostic.message,
                      diagnostic.notes);
  }
  messages.flush();
}

std::vector<OutputFile> writeReports(const Job& job, const Options& options, Messages& messages) {
  ReportOptions report = options.report;
  if (options.reportsExplanations)
    report.explanations = messages.plainText(explain(job, ExplainOptions::DefaultSteps));
  auto pathFor = [&](const std::string& given, const char* extension) {
    return given.empty() ? job.settings.reportStem + extension : given;
  };
  std::vector<OutputFile> files;
  if (job.file.directive("%verbose"))
    files.push_back({pathFor(options.reportPath, ".output"), writeReport(job, report)});
  if (options.graphPath)
    files.push_back({pathFor(*options.graphPath, ".gv"), writeGraph(job, report)});
  if (options.xmlPath || options.htmlPath)
    files.push_back({pathFor(options.xmlPath.value_or(""), ".xml"), writeXml(job)});
  if (options.htmlPath)
    files.push_back({pathFor(*options.htmlPath, ".html"), writeHtml(job, report)});
  return files;
}

int write(llvm::ArrayRef<OutputFile> files, const Options& options) {
  for (const OutputFile& file : files)
    for (const OutputFile* other = files.begin(); other != &file; ++other)
      if (other->path == file.path && file.path != "/dev/null")
        return fail("two outputs have the name " + file.path);
  if (llvm::Error error = writeFiles(files, {options.grammarPath}, Unchanged::Rewrite))
    return fail(llvm::toString(std::move(error)));
  return 0;
}

int run(const Options& options) {
  llvm::Expected<Sources> source = Sources::read(options.grammarPath);
  if (!source)
    return fail(llvm::toString(source.takeError()));
  Messages messages(options, *source);
  const BisonWarnings& warnings = options.reading.warnings;

  std::optional<BisonFile> file = readBisonFile(*source, options.reading, messages.diagnostics);
  std::optional<Settings> settings;
  std::optional<SyntaxAnalysis> syntax;
  if (file) {
    addDirectives(*file, options);
    settings = chooseSettings(*file, *source, warnings, messages.diagnostics);
  }
  if (settings)
    syntax = analyzeSyntax(file->grammar, ParserKind::Auto, messages.diagnostics);
  messages.flush();
  auto isAboutVersion = [](const Diagnostic& diagnostic) {
    return diagnostic.message.ends_with(NewerBisonIsRequired);
  };
  if (!syntax)
    return llvm::any_of(messages.diagnostics.all(), isAboutVersion) ? VersionMismatch : 1;
  settings->pathMap = options.pathMap;
  settings->isPosix = settings->isYacc && llvm::sys::Process::GetEnv("POSIXLY_CORRECT");

  Decisions decisions = decide(*file, *syntax, settings->defaults);
  Job job{*source, *file, *settings, *syntax, decisions};
  reportOnAutomaton(job, warnings, messages);
  if (options.onlyChecks)
    return messages.hasErrors() ? 1 : 0;

  // The reports are most needed when conflicts have stopped the build.
  std::vector<OutputFile> files = writeReports(job, options, messages);
  if (!messages.hasErrors())
    std::ranges::move(writeParser(job), std::back_inserter(files));
  return write(files, options) != 0 || messages.hasErrors() ? 1 : 0;
}

} // namespace
} // namespace anoa::bison

int main(int argc, char** argv) {
  auto options = anoa::bison::parseOptions(argc, argv);
  if (const int* status = std::get_if<int>(&options))
    return *status;
  return anoa::bison::run(std::get<anoa::bison::Options>(options));
}
