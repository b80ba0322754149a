// What a parse takes beside its text, and what it gives back.
#ifndef ANOA_RUNTIME_RESULT_H
#define ANOA_RUNTIME_RESULT_H

#include "diagnostic.h"
#include "rt/support/kept_text.h"

#include <optional>
#include <string_view>

namespace anoa {

/// Input that passes one of these is refused with a located error.
struct Limits {
  /// Rules that may be open at once in a recursive-descent parser.
  std::size_t depth = 10000;
  /// Entries on the stack of a shift-reduce parser.
  std::size_t stack = 10000000;
  /// Bytes of input.
  std::size_t input = static_cast<std::size_t>(-1);
  /// Syntax errors to report before giving up.
  std::size_t errors = 20;
  /// Steps of Earley's parser or of lookahead, beyond those that linear time allows for each token.
  std::size_t work = 50000000;
};

/// The part of a result that does not depend on the grammar.
struct Report {
  std::vector<Diagnostic> diagnostics;
  /// The input was fine until it ended, so a prompt should ask for more.
  bool incomplete = false;
  /// Every token that could have stood at the first syntax error, as messages call them.
  std::vector<std::string_view> expected;

  bool has_errors() const {
    for (const Diagnostic& diagnostic : diagnostics)
      if (diagnostic.severity == Severity::error)
        return true;
    return false;
  }
};

template <class T> struct Result : Report {
  /// Present whenever evaluation reached the end, which it can do despite errors.
  std::optional<T> payload;
  /// What the payload's views point into, if the text was a temporary.
  rt::KeptText anoa_text{};

  /// True only if there was no error of any kind.
  explicit operator bool() const { return payload.has_value() && !has_errors(); }
  bool has_value() const { return payload.has_value(); }

  T& operator*() & { return *payload; }
  const T& operator*() const& { return *payload; }
  T&& operator*() && { return *std::move(payload); }
  T* operator->() { return &*payload; }
  const T* operator->() const { return &*payload; }
};

} // namespace anoa

#endif
