// Where lines end under `%layout`, in an input whose brackets do not match.
//
// A bracket that is never closed would hide every later line end, and one that was never opened
// makes blocks of the lines before it. No repair of a few tokens undoes that. So at the first error
// the brackets of the whole text are matched, and beside those that are left over, the look of the
// lines decides where one ends:
//
//   f(a,            goes on: it ends in a comma, and the next line is deeper
//     b             ends, and the parser then finds that ')' is missing here
//   g(c)
#ifndef ANOA_RUNTIME_LINE_ENDS_H
#define ANOA_RUNTIME_LINE_ENDS_H

#include "../scan/layout.h"
#include "window.h"

namespace anoa::rt {

class LineEndGuesser {
public:
  /// It scans the text with no actions and no parser, which is exact enough for a guess.
  ANOA_COLD LineEndGuesser(const CommonTables& common, std::string_view text)
      : common_(common), text_(text) {
    TableScanner scanner(common.scanner, text);
    Lexeme line_end{none, 0, 0};
    std::size_t line_start = first_offset(common.scanner, text), width = 0;
    for (Lexeme found; (found = scanner.next()).kind != end_token;) {
      if (found.kind == common.scanner.layout.newline) {
        line_end = line_end.kind == none ? found : line_end;
        line_start = found.end;
      } else if (found.kind != unclosed_mode && !is_cut_off(found)) {
        if (line_end.kind != none || words_.empty())
          width = Indentation::at(text, line_start).wide;
        else if (is_likely_refused(found))
          scanner.resume_at((found = {no_match, found.begin, found.begin + 1}).end);
        words_.push({found, line_end, line_start, width, false, false});
        line_end.kind = none;
      }
    }
    last_line_end_ = line_end;
  }

  /// The tokens of lines, in order. None if all brackets match.
  ANOA_COLD Buffer<Lexeme> guess() {
    Buffer<Lexeme> lines;
    if (!match_brackets())
      return lines;
    join_before_stray_closers();
    join_after_unclosed_openers();
    Layout layout(common_.scanner, text_);
    auto lay_out = [&](const Word& word, bool is_end) {
      if (word.begins_line() && layout.ends_line(word.line_end))
        lines.push(word.line_end);
      if (word.begins_line())
        layout.ends_line({none, word.line_start, word.line_start});
      for (Lexeme due; (due = layout.before(word.lexeme.begin, is_end)).kind != none;)
        lines.push(due);
    };
    for (const Word& word : words_)
      lay_out(word, false);
    lay_out({{end_token, text_.size(), text_.size()}, last_line_end_, 0, 0, false, false}, true);
    return lines;
  }

private:
  /// A token that is no line end.
  struct Word {
    Lexeme lexeme;
    /// The first since the word before, or of kind `none`.
    Lexeme line_end;
    /// Of the line that it stands on.
    std::size_t line_start;
    std::size_t width;
    /// It goes on with the word before it, whatever lies between them.
    bool is_joined;
    /// It is a bracket with no partner.
    bool is_alone;

    bool begins_line() const { return line_end.kind != none && !is_joined; }
  };

  int brackets_opened_by(std::size_t index) const {
    std::uint32_t kind = words_[index].lexeme.kind;
    return kind == no_match ? 0 : common_.scanner.layout.brackets_opened_by(kind);
  }
  bool opens(std::size_t index) const { return brackets_opened_by(index) > 0; }
  bool closes(std::size_t index) const { return brackets_opened_by(index) < 0; }
  char last_byte(std::size_t index) const { return text_[words_[index].lexeme.end - 1]; }
  /// Whether no line is likely to end with it.
  bool asks_for_more(std::size_t index) const {
    const Lexeme& lexeme = words_[index].lexeme;
    return lexeme.end - lexeme.begin <= 2 &&
           std::string_view(",([{+-*/%|&^<>=.").find(last_byte(index)) != std::string_view::npos;
  }
  /// Whether it is a colon or a keyword, as before most blocks.
  bool may_open_block(std::size_t index) const {
    std::uint32_t kind = words_[index].lexeme.kind;
    char last = last_byte(index);
    return last == ':' ||
           (kind != no_match && common_.names.tokens[kind][0] == '\'' && is_letter(last));
  }
  /// Whether it is a soft match that holds a bracket and comes after an operand, as a regular
  /// expression would in `a / (b / c)`. A long one is believed, which bounds the rereading.
  bool is_likely_refused(const Lexeme& found) const {
    constexpr std::size_t longest = 200;
    std::string_view text = text_.substr(found.begin, found.end - found.begin);
    std::size_t last = words_.size() - 1;
    return common_.soft.has(found.kind) && text.size() <= longest &&
           common_.scanner.layout.brackets_opened_by(found.kind) == 0 &&
           text.find_first_of("()[]{}", 1) != std::string_view::npos && !asks_for_more(last) &&
           !may_open_block(last);
  }
  std::size_t last_of_line(std::size_t index) const {
    while (index + 1 < words_.size() && words_[index + 1].line_end.kind == none)
      ++index;
    return index;
  }

  /// Joins the words between partners. Gives whether some bracket has none.
  bool match_brackets() {
    // A wrong closer costs a bounded search.
    constexpr std::size_t most_passed = 3;
    Buffer<std::size_t> open;
    for (std::size_t i = 0; i < words_.size(); ++i) {
      words_[i].is_alone = opens(i) || closes(i);
      if (opens(i))
        open.push(i);
      if (!closes(i))
        continue;
      for (std::size_t depth = open.size(); depth-- > 0 && open.size() - depth <= most_passed;) {
        std::uint32_t closer = common_.hints.closer[words_[open[depth]].lexeme.kind];
        if (closer == 0 || closer == words_[i].lexeme.kind) {
          words_[i].is_alone = words_[open[depth]].is_alone = false;
          open.truncate(depth);
          break;
        }
      }
    }
    bool has_alone = false;
    std::size_t depth = 0;
    for (std::size_t i = 0; i < words_.size(); ++i) {
      words_[i].is_joined = depth != 0;
      has_alone |= words_[i].is_alone;
      if (!words_[i].is_alone)
        depth = depth + opens(i) - closes(i);
    }
    return has_alone;
  }

  /// Goes backwards, since the opener that is missing stood somewhere before.
  void join_before_stray_closers() {
    bool is_inside = false;
    for (std::size_t i = words_.size(); i-- > 1;) {
      Word& word = words_[i];
      bool is_stray = word.is_alone && closes(i);
      is_inside |= is_stray;
      if (!is_inside || !word.begins_line())
        continue;
      bool is_deeper = word.width > words_[i - 1].width;
      bool closes_lines = is_stray && word.width < words_[i - 1].width && last_of_line(i) <= i + 1;
      is_inside = word.is_joined =
          asks_for_more(i - 1) || closes_lines || (is_deeper && !may_open_block(i - 1));
    }
  }

  void join_after_unclosed_openers() {
    bool is_inside = false;
    std::size_t width = words_[0].width;
    for (std::size_t i = 0; i < words_.size(); ++i) {
      Word& word = words_[i];
      if (is_inside && word.begins_line() && word.width > width)
        // An opener at the end of a line begins a list, or else it stands for what opens a block.
        word.is_joined =
            words_[i - 1].is_alone ? asks_for_more(last_of_line(i)) : asks_for_more(i - 1);
      if (word.begins_line()) {
        is_inside = false;
        width = word.width;
      }
      is_inside |= word.is_alone && opens(i);
    }
  }

  const CommonTables& common_;
  std::string_view text_;
  Buffer<Word> words_;
  Lexeme last_line_end_;
};

/// For `LayoutTables::guess_line_ends`. The window is at the first error, and goes back to the
/// first token of that line.
ANOA_COLD inline bool guess_line_ends(Window& window, std::string_view text) {
  const LayoutTables& layout = window.common.scanner.layout;
  auto is_of_lines = [&](std::size_t slot) { return layout.makes(window.slots[slot].lexeme.kind); };
  std::size_t kept = window.at;
  while (kept > 1 && is_of_lines(kept - 1))
    --kept;
  while (kept > 1 && !is_of_lines(kept - 2))
    --kept;
  if (kept != 0 && is_of_lines(kept - 1))
    return false;
  Buffer<Lexeme> lines = LineEndGuesser(window.common, text).guess();
  if (lines.empty())
    return false;
  window.back_up(kept);
  window.replace_lines(lines);
  return true;
}

} // namespace anoa::rt

#endif
