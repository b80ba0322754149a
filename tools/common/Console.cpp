#include "common/Console.h"

#include "anoa/Support/MessageRenderer.h"

#include "llvm/Support/Process.h"
#include "llvm/Support/WithColor.h"

namespace anoa {

void printDiagnostics(const Diagnostics& diagnostics, const Sources& file) {
  MessageRenderer renderer(file);
  bool color = llvm::errs().has_colors() && !llvm::sys::Process::GetEnv("NO_COLOR");
  for (const Diagnostic& diagnostic : diagnostics.all())
    llvm::errs() << renderer.render(diagnostic, color);
}

ExitStatus cannotRun(const llvm::Twine& message) {
  llvm::WithColor::error(llvm::errs(), "anoa") << message << '\n';
  return CannotRun;
}

ExitStatus cannotRun(llvm::Error error) { return cannotRun(llvm::toString(std::move(error))); }

} // namespace anoa
