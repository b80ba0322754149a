// The messages about one source file. Passes add to it; only the tools print it.
#pragma once

#include "anoa/Support/Format.h"
#include "anoa/diagnostic.h"

#include <vector>

namespace anoa {

class Diagnostics {
public:
  /// The reference, to which notes may be added, holds until the next message.
  Diagnostic& add(Diagnostic diagnostic) {
    errors += diagnostic.severity == Severity::error;
    return messages.emplace_back(std::move(diagnostic));
  }

  template <class... Args>
  Diagnostic& error(Span span, fmt::format_string<Args...> format, Args&&... args) {
    return add(Severity::error, span, fmt::vformat(format, fmt::make_format_args(args...)));
  }
  template <class... Args>
  Diagnostic& warning(Span span, fmt::format_string<Args...> format, Args&&... args) {
    return add(Severity::warning, span, fmt::vformat(format, fmt::make_format_args(args...)));
  }
  template <class... Args>
  Diagnostic& note(Span span, fmt::format_string<Args...> format, Args&&... args) {
    return add(Severity::note, span, fmt::vformat(format, fmt::make_format_args(args...)));
  }

  bool hasErrors() const { return errors != 0; }
  size_t errorCount() const { return errors; }
  const std::vector<Diagnostic>& all() const { return messages; }

private:
  Diagnostic& add(Severity severity, Span span, std::string message) {
    return add({severity, span, std::move(message), {}});
  }

  std::vector<Diagnostic> messages;
  size_t errors = 0;
};

} // namespace anoa
