#include "GrammarFile.h"

#include "anoa/Course/Rewrite.h"

namespace anoa {
namespace {

/// Exercises have unproductive rules on purpose. If a page has no other error and some sentence,
/// this reads the rest of it, and makes warnings of those errors.
void readUsefulRules(SourceGrammar& read, CourseReading reading) {
  using course::RewriteStep;
  Diagnostics repeated;
  std::optional<Grammar> whole =
      readGrammar(read.sources, repeated, reading, GrammarChecks::AllowUselessRules);
  if (whole && whole->isCourseText)
    read.grammar = course::rewrite(*whole, RewriteStep{RewriteStep::Kind::RemoveUseless}, repeated);
  if (!read.grammar)
    return;
  Diagnostics strict = std::exchange(read.diagnostics, {});
  for (Message message : strict.all()) {
    if (message.severity == Severity::error) {
      message.severity = Severity::warning;
      message.message += "; it is left out, with all else that no sentence uses";
    }
    read.diagnostics.adopt(std::move(message));
  }
}

} // namespace

StartFlag::StartFlag()
    : Flag("start", "Start from this rule, and not the first entry rule",
           llvm::cl::value_desc("RULE")) {}

GrammarFile::GrammarFile(llvm::StringRef path, CourseReading course, llvm::StringRef start,
                         GrammarChecks checks) {
  llvm::Expected<Sources> file = Sources::read(path);
  if (!file) {
    status = cannotRun(file.takeError());
    return;
  }
  SourceGrammar::operator=(readSources(std::move(*file), checks, course, loadPlainFile));
  if (!grammar && diagnostics.has({"unproductive-rule"}))
    readUsefulRules(*this, course);
  report();
  if (!grammar || start.empty())
    return;
  if (llvm::Error error = startFrom(*this, start)) {
    status = cannotRun(std::move(error));
    grammar.reset();
  }
}

ExitStatus GrammarFile::report() {
  printDiagnostics(diagnostics, sources);
  if (std::exchange(diagnostics, {}).hasErrors())
    status = HasErrors;
  return status;
}

} // namespace anoa
