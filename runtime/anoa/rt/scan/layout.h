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

#include "scan_point.h"
#include "scan_state.h"

namespace anoa::rt {

class Layout {
public:
  Layout(const ScannerTables& tables, std::string_view text) : tables_(tables.layout), text_(text) {
    point.line_start = first_offset(tables, text);
  }

  /// From now on, `point` may be set to any value that it has had.
  void keep_blocks() { keeps_blocks_ = true; }

  /// Is told of each token that the patterns make, after `before`.
  void count_bracket(std::uint32_t token) {
    std::ptrdiff_t open = point.brackets + tables_.brackets_opened_by(token);
    point.brackets = open > 0 ? open : 0;
  }

  /// Is told of each line end, and says whether that is a token.
  bool ends_line(const Lexeme& line_end) {
    if (point.brackets != 0)
      return false;
    point.line_start = line_end.end;
    if (!point.is_in_line)
      return false;
    point.is_in_line = false;
    point.last_line = line_end;
    return true;
  }

  /// The next token that is due before the one at `offset`, or else one of kind `none`.
  Lexeme before(std::size_t offset, bool is_end) {
    if (point.is_in_line && !is_end)
      return {none, 0, 0};
    if (point.is_in_line) {
      point.is_in_line = false;
      return point.last_line = {tables_.newline, offset, offset};
    }
    if (is_end)
      return point.block == none ? Lexeme{none, 0, 0} : close_block();
    if (point.measured != point.line_start) {
      point.measured = point.line_start;
      point.line = Indentation::at(text_, point.line_start);
    }
    if (point.block != none && point.line.wide <= indentation_of(blocks_[point.block].outer).wide)
      return close_block();
    point.is_in_line = true;
    return {begin_line(), offset, offset};
  }

  /// The next token, where `scan()` gives the next one that the patterns make. It scans no further
  /// than it must: to a line end for NEWLINE, and to the first token of a line for the others.
  template <class Scan> Lexeme next(Scan scan) {
    for (Lexeme& held = point.held;;) {
      while (held.kind == none) {
        Lexeme found = scan();
        if (found.kind == tables_.newline ? ends_line(found) : found.kind == unclosed_mode)
          return found;
        if (found.kind != tables_.newline)
          held = found;
      }
      if (Lexeme due = before(held.begin, held.kind == end_token); due.kind != none)
        return due;
      Lexeme found = held;
      held.kind = none;
      if (found.kind == undecided)
        continue;
      if (found.kind != no_match)
        count_bracket(found.kind);
      return found;
    }
  }

  LayoutPoint point;

private:
  struct Block {
    Indentation lines;
    /// What that was before a line that did not line up; otherwise the same.
    std::size_t first_width;
    std::uint32_t outer;
  };

  Indentation indentation_of(std::uint32_t block) const {
    return block == none ? Indentation{} : blocks_[block].lines;
  }

  void open_block(std::size_t first_width) {
    blocks_.push({point.line, first_width, point.block});
    point.block = static_cast<std::uint32_t>(blocks_.size() - 1);
  }

  Lexeme close_block() {
    point.block = blocks_[point.block].outer;
    if (!keeps_blocks_)
      blocks_.pop();
    return {tables_.dedent, point.last_line.end, point.last_line.end};
  }

  /// For a line that closes no more blocks. One that fits none stays in the innermost, and both
  /// widths then line up with that, so that it is one error.
  std::uint32_t begin_line() {
    Indentation line = point.line, block = indentation_of(point.block);
    if (line.wide == block.wide && line.narrow == block.narrow)
      return none;
    if (line.wide > block.wide &&
        (point.block == none || line.wide != blocks_[point.block].first_width)) {
      open_block(line.wide);
      return line.narrow > block.narrow ? tables_.indent : depends_on_tabs;
    }
    // Outside all blocks, a line that does not line up is deeper.
    ANOA_ASSERT(point.block != none);
    std::size_t first_width = blocks_[point.block].first_width;
    close_block();
    open_block(first_width);
    return line.wide < block.wide ? misaligned : line.wide == block.wide ? depends_on_tabs : none;
  }

  const LayoutTables& tables_;
  std::string_view text_;
  /// The open blocks, without the whole text. Their widths grow.
  Buffer<Block> blocks_;
  bool keeps_blocks_ = false;
};

/// A TableScanner that also gives the tokens of `%layout`.
class LayoutScanner final : public TableScanner {
public:
  LayoutScanner(const ScannerTables& tables, std::string_view text)
      : TableScanner(tables, text), layout_(tables, text) {}

  Lexeme next() override {
    return layout_.next([this] { return TableScanner::next(); });
  }

private:
  Layout layout_;
};

} // namespace anoa::rt

#endif
