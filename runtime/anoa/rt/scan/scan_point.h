// The state of a scanner between two tokens, as a value that it can go back to.
#ifndef ANOA_RUNTIME_SCAN_POINT_H
#define ANOA_RUNTIME_SCAN_POINT_H

#include "../support/buffer.h"
#include "lexeme.h"

#include <string_view>

namespace anoa::rt {

/// The width of the blanks that begin a line, with tabs of 8 and of 1. As in Python, a comparison
/// counts only if both agree.
struct Indentation {
  std::size_t wide = 0;
  std::size_t narrow = 0;

  static Indentation at(std::string_view text, std::size_t offset) {
    Indentation found;
    for (; offset < text.size(); ++offset) {
      if (text[offset] == ' ')
        found = {found.wide + 1, found.narrow + 1};
      else if (text[offset] == '\t')
        found = {found.wide / 8 * 8 + 8, found.narrow + 1};
      else if (text[offset] == '\f')
        found = {};
      else
        break;
    }
    return found;
  }
};

/// The state of a Layout (layout.h).
struct LayoutPoint {
  std::ptrdiff_t brackets = 0;
  /// The innermost open block, or `none`.
  std::uint32_t block = none;
  /// Whether the first token of this line has had all that comes before it.
  bool is_in_line = false;
  std::size_t line_start = 0;
  /// The indentation of the line that starts at `measured`.
  Indentation line;
  std::size_t measured = static_cast<std::size_t>(-1);
  Lexeme last_line;
  /// What has been scanned and not yet given.
  Lexeme held{none, 0, 0};
};

/// The state of a ContextSource. Only the offset means anything to others.
struct ScanPoint {
  std::size_t offset = 0;
  std::uint32_t modes = 0;
  std::uint32_t queued = 0;
  std::uint32_t queue_end = 0;
  /// The next of the lines from `replace_lines`, once those are in use.
  std::uint32_t own_line = none;
  LayoutPoint layout;
};

/// A scanner with soft tokens. It can go on from any point that it has passed.
struct ContextSource {
  /// Moves `at` past the next token. In matches that begin before `until`, only the soft tokens in
  /// `next` compete, and in later ones all do.
  virtual Lexeme read(ScanPoint& at, NextTokens* next, std::size_t until) = 0;
  /// From `offset` on, the tokens of `%layout` are `lines`.
  virtual void replace_lines(const Buffer<Lexeme>& lines, std::size_t offset) = 0;

  static constexpr std::size_t everywhere = static_cast<std::size_t>(-1);
  ScanPoint start;

protected:
  ~ContextSource() = default;
};

} // namespace anoa::rt

#endif
