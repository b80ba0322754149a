// How every tool talks to its user.
#pragma once

#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa {

enum ExitStatus { Success = 0, HasErrors = 1, CannotRun = 2 };

/// Prints each message to stderr with its source line, in colour on a terminal.
void printDiagnostics(const Diagnostics& diagnostics, const Sources& file);

/// Reports wrong usage, or a file that cannot be read or written.
ExitStatus cannotRun(const llvm::Twine& message);
ExitStatus cannotRun(llvm::Error error);

} // namespace anoa
