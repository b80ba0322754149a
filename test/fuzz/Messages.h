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
  auto isWithin = [&](Span span) {
    return span.begin <= span.end && span.end <= file.text().size();
  };
  for (const Message& message : diagnostics.all()) {
    ensure(isWithin(message.span), "this lies outside the file: " + message.message);
    for (const Fix& fix : message.fixes) {
      size_t done = 0;
      for (const SourceEdit& edit : fix.edits) {
        ensure(isWithin(edit.span) && done <= edit.span.begin,
               "the fix of this cannot be applied: " + message.message);
        done = edit.span.end;
      }
    }
  }
}

} // namespace anoa
