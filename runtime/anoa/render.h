// Diagnostics as text for people:
//
//   input.txt:1:5: error: division by zero
//       1 | 1 / (2 - 2)
//         |     ^~~~~~~
#ifndef ANOA_RUNTIME_RENDER_H
#define ANOA_RUNTIME_RENDER_H

#include "diagnostic.h"
#include "rt/support/excerpt.h"
#include "rt/support/kept_text.h"

namespace anoa {

/// Both count from 1, and columns count characters.
struct Location {
  std::size_t line = 1;
  std::size_t column = 1;
};

/// Locates and renders many places in one text, reading it only once. The text and the name must
/// outlive it, unless they are temporary strings, which it copies.
class SourceMap {
public:
  explicit SourceMap(std::string_view text, std::string_view name = "<input>")
      : text_(text), name_(name) {}
  template <class Text, class Name = std::string_view,
            std::enable_if_t<rt::is_temporary_text<Text> || rt::is_temporary_text<Name>, int> = 0>
  explicit SourceMap(Text&& text, Name&& name = "<input>")
      : text_(kept_text_.keep_if_temporary(static_cast<Text&&>(text))),
        name_(kept_name_.keep_if_temporary(static_cast<Name&&>(name))) {}

  ANOA_NOINLINE Location locate(std::size_t offset) {
    offset = offset < text_.size() ? offset : text_.size();
    if (marks_.empty()) {
      marks_.push(latest_ = {rt::bom_length(text_), {}});
      line_end_ = rt::line_end_of(text_);
    }
    std::size_t index = offset / stride < marks_.size() ? offset / stride : marks_.size() - 1;
    Mark mark = marks_[index > 0 && marks_[index].offset > offset ? index - 1 : index];
    if (latest_.offset <= offset && latest_.offset > mark.offset)
      mark = latest_;
    while (mark.offset < offset) {
      char byte = text_[mark.offset];
      mark.offset += (byte & 0x80) != 0 ? rt::decode(text_, mark.offset).length : 1U;
      if (mark.offset > offset)
        break;
      Location& place = mark.location;
      place =
          byte == line_end_ ? Location{place.line + 1, 1} : Location{place.line, place.column + 1};
      if (mark.offset / stride == marks_.size())
        marks_.push(mark);
    }
    if (mark.offset == offset)
      latest_ = mark;
    return mark.location;
  }

  /// Every line of the result ends in a newline. `color` adds the escapes of a terminal.
  ANOA_COLD std::string render(const Diagnostic& diagnostic, bool color = false) {
    std::string out;
    append(out, diagnostic.severity, diagnostic.span, diagnostic.message, true, color);
    Span shown = diagnostic.span;
    for (const Note& note : diagnostic.notes) {
      append(out, Severity::note, note.span, note.message, note.span != shown, color);
      shown = note.span;
    }
    return out;
  }

private:
  /// The first character at or after each multiple of `stride`.
  struct Mark {
    std::size_t offset;
    Location location;
  };
  static constexpr std::size_t stride = 256;

  ANOA_COLD void append(std::string& out, Severity severity, Span span, std::string_view message,
                        bool with_excerpt, bool color) {
    span.begin = span.begin < text_.size() ? span.begin : text_.size();
    Location location = locate(span.begin);
    bool is_error = severity == Severity::error, is_note = severity == Severity::note;
    rt::append_lines(out.append(color ? "\033[1m" : ""), name_);
    rt::append_number(out.append(":"), location.line);
    rt::append_number(out.append(":"), location.column);
    out.append(": ").append(!color     ? ""
                            : is_error ? "\033[31m"
                            : is_note  ? "\033[36m"
                                       : "\033[35m");
    out.append(is_error ? "error: " : is_note ? "note: " : "warning: ");
    while (!message.empty() && message.back() == '\n')
      message.remove_suffix(1);
    rt::append_lines(out.append(color ? "\033[0m" : ""), message);
    out.append("\n");
    if (with_excerpt)
      rt::append_excerpt(out, text_, span, location.line, line_end_, color);
  }

  rt::KeptText kept_text_;
  rt::KeptText kept_name_;
  std::string_view text_;
  std::string_view name_;
  char line_end_ = '\n';
  rt::Buffer<Mark> marks_;
  /// Places are mostly asked for in order.
  Mark latest_{};
};

inline Location locate(std::string_view text, std::size_t offset) {
  return SourceMap(text).locate(offset);
}

/// `text` is what was parsed, and `name` what to call it.
inline std::string render(const Diagnostic& diagnostic, std::string_view text,
                          std::string_view name, bool color = false) {
  return SourceMap(text, name).render(diagnostic, color);
}

} // namespace anoa

#endif
