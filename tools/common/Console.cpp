#include "common/Console.h"

#include "anoa/render.h"

#include "llvm/Support/Process.h"
#include "llvm/Support/WithColor.h"

namespace anoa {

void printDiagnostics(const Diagnostics& diagnostics, const Sources& file) {
  SourceMap source(file.text(), file.name());
  bool color = llvm::errs().has_colors() && !llvm::sys::Process::GetEnv("NO_COLOR");
  for (const Diagnostic& diagnostic : diagnostics.all())
    llvm::errs() << source.render(diagnostic, color);
}

ExitStatus cannotRun(const llvm::Twine& message) {
  llvm::WithColor::error(llvm::errs(), "anoa") << message << '\n';
  return CannotRun;
}

ExitStatus cannotRun(llvm::Error error) { return cannotRun(llvm::toString(std::move(error))); }

} // namespace anoa
