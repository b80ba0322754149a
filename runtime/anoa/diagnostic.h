// Places in a text, and messages about them.
#ifndef ANOA_RUNTIME_DIAGNOSTIC_H
#define ANOA_RUNTIME_DIAGNOSTIC_H

#include <cstddef>
#include <string>
#include <vector>

namespace anoa {

/// The bytes [begin, end) of a text.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;

  friend bool operator==(Span a, Span b) { return a.begin == b.begin && a.end == b.end; }
  friend bool operator!=(Span a, Span b) { return !(a == b); }
};

enum class Severity { note, warning, error };

/// A second place that helps to understand a diagnostic.
struct Note {
  Span span;
  std::string message;
};

struct Diagnostic {
  Severity severity = Severity::error;
  Span span;
  std::string message;
  std::vector<Note> notes;
};

} // namespace anoa

#endif
