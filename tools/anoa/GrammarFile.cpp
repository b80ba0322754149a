#include "GrammarFile.h"

namespace anoa {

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
  SourceGrammar::operator=(readSources(std::move(*file), checks, course));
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
