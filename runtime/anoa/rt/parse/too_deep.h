// The errors for input that is nested too deeply, which all kinds of parser must word alike.
#ifndef ANOA_RUNTIME_TOO_DEEP_H
#define ANOA_RUNTIME_TOO_DEEP_H

#include "../../result.h"
#include "../support/text.h"

namespace anoa::rt {

/// Gives the message, to be continued.
ANOA_COLD inline std::string& begin_too_deep(Report& to, Span span) {
  Diagnostic& added = to.diagnostics.emplace_back();
  added.severity = Severity::error;
  added.span = span;
  return added.message = "the input is nested too deeply: ";
}

ANOA_COLD inline void report_depth_limit(Report& to, Span span, std::size_t limit,
                                         const char* unit) {
  std::string& message = begin_too_deep(to, span).append("the limit is ");
  append_number(message, limit);
  message.append(" ").append(unit);
}

ANOA_COLD inline void report_full_stack(Report& to, Span span, std::size_t entries) {
  report_depth_limit(to, span, entries, "entries on the parser's stack");
}

ANOA_COLD inline void report_no_room(Report& to, Span span) {
  begin_too_deep(to, span).append("this thread's stack has no room for a single rule");
}

} // namespace anoa::rt

#endif
