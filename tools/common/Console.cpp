#include "common/Console.h"

#include "llvm/Support/WithColor.h"

namespace anoa {

void printDiagnostics(const Diagnostics& diagnostics, const SourceFile& file) {
  for (const Diagnostic& diagnostic : diagnostics.all())
    llvm::errs() << file.name() << ':' << file.line(diagnostic.span.begin) << ':'
                 << file.column(diagnostic.span.begin) << ": " << diagnostic.message << '\n';
}

ExitStatus cannotRun(const llvm::Twine& message) {
  llvm::WithColor::error(llvm::errs(), "anoa") << message << '\n';
  return CannotRun;
}

ExitStatus cannotRun(llvm::Error error) { return cannotRun(llvm::toString(std::move(error))); }

} // namespace anoa
