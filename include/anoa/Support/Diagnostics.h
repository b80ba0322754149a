// The messages about a compilation's sources. Passes add to it; only the tools print it.
//
//   diagnostics.error({"undefined-name"}, span, "no rule '{}'", name)
//       .addFix("write 'term'", span, "term");
#pragma once

#include "anoa/Support/Format.h"
#include "anoa/diagnostic.h"

#include "llvm/ADT/ArrayRef.h"

#include <cassert>
#include <concepts>
#include <vector>

namespace anoa {

/// Names a kind of message for programs, in a way that outlasts its wording: `undefined-name`.
/// Write it as `{"undefined-name"}`; a test holds docs/messages.md to the codes written so.
struct MessageCode {
  llvm::StringRef name;

  friend bool operator==(MessageCode a, MessageCode b) { return a.name == b.name; }
};

/// Replaces `span` by `text`. An empty span inserts.
struct SourceEdit {
  Span span;
  std::string text;
};

/// `edits` must be sorted, and must not overlap.
std::string applyEdits(llvm::StringRef text, llvm::ArrayRef<SourceEdit> edits);

/// A remedy that a program can apply. Its edits are sorted, and do not overlap.
struct Fix {
  std::string title;
  std::vector<SourceEdit> edits;
};

/// What the runtime can render, with what tools need beside that.
struct Message : Diagnostic {
  MessageCode code;
  /// Alternatives, the best first.
  std::vector<Fix> fixes;

  /// Adds a fix of one edit.
  Message& addFix(std::string title, Span replaced, std::string text) {
    fixes.push_back({std::move(title), {{replaced, std::move(text)}}});
    return *this;
  }
};

class Diagnostics {
public:
  /// Takes a message from another list.
  Message& adopt(Message message) {
    assert(!message.code.name.empty() && "every message has a code");
    errors += message.severity == Severity::error;
    return messages.emplace_back(std::move(message));
  }
  void append(const Diagnostics& other);
  /// The reference, to which notes and fixes may be added, holds until the next message.
  Message& add(MessageCode code, Diagnostic diagnostic) {
    return adopt(Message{std::move(diagnostic), code, {}});
  }
  /// This would drop the fixes of a Message; adopt keeps them.
  Message& add(MessageCode, std::same_as<Message> auto) = delete;

  template <class... Args>
  Message& error(MessageCode code, Span span, fmt::format_string<Args...> format, Args&&... args) {
    return add(code, Severity::error, span, format, fmt::make_format_args(args...));
  }
  template <class... Args>
  Message& warning(MessageCode code, Span span, fmt::format_string<Args...> format,
                   Args&&... args) {
    return add(code, Severity::warning, span, format, fmt::make_format_args(args...));
  }
  template <class... Args>
  Message& note(MessageCode code, Span span, fmt::format_string<Args...> format, Args&&... args) {
    return add(code, Severity::note, span, format, fmt::make_format_args(args...));
  }

  bool has(MessageCode code) const;
  bool hasErrors() const { return errors != 0; }
  size_t errorCount() const { return errors; }
  const std::vector<Message>& all() const { return messages; }

private:
  Message& add(MessageCode code, Severity severity, Span span, fmt::string_view format,
               fmt::format_args args) {
    return add(code, {severity, span, fmt::vformat(format, args), {}});
  }

  std::vector<Message> messages;
  size_t errors = 0;
};

} // namespace anoa
