// `%layout`: the tokens that come from lines.
//
// The patterns make a token of every line end that no `%skip` takes. Layout drops those that end no
// line of tokens, and measures each line where its first token is found.
//
//   if a:        'if' ID ':' NEWLINE
//     f(b,       INDENT ID '(' ID ','
//   c)           ID ')' NEWLINE
//   d            DEDENT ID NEWLINE
//
// NEWLINE is the text of the line end. The others are empty: INDENT lies at the token after it, and
// DEDENT at the end of the NEWLINE before it, so that the text of a block ends with its last line.
#ifndef ANOA_RUNTIME_LAYOUT_H
#define ANOA_RUNTIME_LAYOUT_H

#include "matcher.h"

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

class Layout {
public:
  Layout(const ScannerTables& tables, std::string_view text)
      : tables_(tables.layout), text_(text), line_start_(first_offset(tables, text)) {}

  /// Is told of each token that the patterns make, after `before`.
  void count_bracket(std::uint32_t token) {
    std::uint32_t nesting = tables_.nesting[token];
    brackets_ += nesting == LayoutTables::opens;
    brackets_ -= nesting == LayoutTables::closes && brackets_ != 0;
  }

  /// Is told of each line end, and says whether that is a token.
  bool ends_line(const Lexeme& line_end) {
    if (brackets_ != 0)
      return false;
    line_start_ = line_end.end;
    if (!is_in_line_)
      return false;
    is_in_line_ = false;
    last_line_ = line_end;
    return true;
  }

  /// The next token that is due before the one at `offset`, or else one of kind `none`.
  Lexeme before(std::size_t offset, bool is_end) {
    if (is_in_line_ && !is_end)
      return {none, 0, 0};
    if (is_in_line_) {
      is_in_line_ = false;
      return last_line_ = {tables_.newline, offset, offset};
    }
    if (is_end)
      return blocks_.empty() ? Lexeme{none, 0, 0} : close_block();
    if (measured_ != line_start_) {
      measured_ = line_start_;
      line_ = Indentation::at(text_, line_start_);
    }
    if (!blocks_.empty() && line_.wide <= indentation_of(blocks_.size() - 1).wide)
      return close_block();
    is_in_line_ = true;
    return {begin_line(), offset, offset};
  }

  /// The next token, where `scan()` gives the next one that the patterns make. It scans no further
  /// than it must: to a line end for NEWLINE, and to the first token of a line for the others.
  template <class Scan> Lexeme next(Scan scan) {
    while (held_.kind == none) {
      Lexeme found = scan();
      if (found.kind == tables_.newline ? ends_line(found) : found.kind == unclosed_mode)
        return found;
      if (found.kind != tables_.newline)
        held_ = found;
    }
    if (Lexeme due = before(held_.begin, held_.kind == end_token); due.kind != none)
      return due;
    Lexeme found = held_;
    held_.kind = none;
    if (found.kind != no_match)
      count_bracket(found.kind);
    return found;
  }

private:
  struct Block {
    Indentation lines;
    /// What that was before a line that did not line up; otherwise the same.
    std::size_t first_width;
  };

  Indentation indentation_of(std::size_t depth) const {
    return depth == 0 ? Indentation{} : blocks_[depth - 1].lines;
  }

  Lexeme close_block() {
    blocks_.pop();
    return {tables_.dedent, last_line_.end, last_line_.end};
  }

  /// For a line that closes no more blocks. One that fits none stays in the innermost, and both
  /// widths then line up with that, so that it is one error.
  std::uint32_t begin_line() {
    Indentation block = indentation_of(blocks_.size());
    if (line_.wide == block.wide && line_.narrow == block.narrow)
      return none;
    if (line_.wide > block.wide && (blocks_.empty() || line_.wide != blocks_.back().first_width)) {
      blocks_.push({line_, line_.wide});
      return line_.narrow > block.narrow ? tables_.indent : depends_on_tabs;
    }
    blocks_.back().lines = line_;
    return line_.wide < block.wide ? misaligned : line_.wide == block.wide ? depends_on_tabs : none;
  }

  const LayoutTables& tables_;
  std::string_view text_;
  std::size_t brackets_ = 0;
  /// The open blocks, without the whole text. Their widths grow.
  Buffer<Block> blocks_;
  std::size_t line_start_;
  /// Whether the first token of this line has had all that comes before it.
  bool is_in_line_ = false;
  /// The indentation of the line that starts at `measured_`.
  Indentation line_;
  std::size_t measured_ = static_cast<std::size_t>(-1);
  Lexeme last_line_;
  /// What `next` has scanned and not yet given.
  Lexeme held_{none, 0, 0};
};

/// A TableScanner or a Rescanner that also gives the tokens of `%layout`.
template <class Scanner> class LaidOut final : public Scanner {
public:
  LaidOut(const ScannerTables& tables, std::string_view text)
      : Scanner(tables, text), layout_(tables, text) {}

  // NOLINTNEXTLINE(modernize-use-override): a Rescanner is no TokenSource
  Lexeme next() {
    return layout_.next([this] { return Scanner::next(); });
  }

private:
  Layout layout_;
};

} // namespace anoa::rt

#endif
