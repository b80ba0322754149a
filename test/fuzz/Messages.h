// What every reader's fuzz target asks of its messages.
#pragma once

#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

#include "llvm/Support/ErrorHandling.h"

namespace anoa {

inline void ensure(bool condition, const llvm::Twine& what) {
  if (!condition)
    llvm::report_fatal_error(what);
}

inline void ensureMessagesLieWithin(const Sources& file, const Diagnostics& diagnostics) {
  for (const Diagnostic& message : diagnostics.all())
    ensure(message.span.begin <= message.span.end && message.span.end <= file.text().size(),
           "this lies outside the file: " + message.message);
}

} // namespace anoa
