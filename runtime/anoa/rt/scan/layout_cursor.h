// `%layout` where the parser directs the scanner.
//
// The parser chooses by the byte at its position, and the tokens of lines have none of their own.
// So while one is due, the position lies in a buffer of NULs. Generated code leaves every NUL to
// `match_slowly`, which here answers with that token.
#ifndef ANOA_RUNTIME_LAYOUT_CURSOR_H
#define ANOA_RUNTIME_LAYOUT_CURSOR_H

#include "cursor.h"
#include "layout.h"

namespace anoa::rt {

class LayoutCursor : public Cursor {
public:
  LayoutCursor(const ScannerTables& tables, const std::uint32_t* kinds, std::string_view input)
      : Cursor(tables, kinds, input), layout(tables, input), newline_(tables.layout.newline),
        text_(input) {}

  const char* place(Ptr at) const {
    return is_at_due(at) ? text_.data() + due_.begin + (at - nuls_) : Cursor::place(at);
  }
  std::size_t offset(Ptr at) const { return static_cast<std::size_t>(place(at) - text_.data()); }
  std::string_view text(Ptr begin, Ptr end) const {
    return {place(begin), static_cast<std::size_t>(end - begin)};
  }
  void mark(Mark& start, Ptr at) const { start.begin = place(at); }

  Hit match_slowly(Ptr at, std::uint32_t mode) {
    if (is_at_due(at))
      return {at + (due_.end - due_.begin), due_.kind};
    return Cursor::match_slowly(at, mode);
  }

  /// The position of the token after `hit`. `matchers` is this object, with the generated `skip`
  /// and `match_anything`.
  template <class Matchers> ANOA_INLINE Ptr pass(Matchers& matchers, Hit hit) {
    if (is_at_due(hit.end))
      return find_token(matchers, after_due_);
    layout.count_bracket(hit.kind);
    Ptr at = matchers.skip(hit.end);
    return *at <= '\r' ? find_token(matchers, at) : at;
  }

  /// The position of the next token from `at` on, where a line may begin or end.
  template <class Matchers> ANOA_NOINLINE Ptr find_token(Matchers& matchers, Ptr at) {
    for (;;) {
      at = matchers.skip(at);
      std::size_t begin = Cursor::offset(at);
      Hit hit = *at == '\n' || *at == '\r' ? matchers.match_anything(at) : Hit{at, none};
      if (hit.kind != newline_) {
        after_due_ = at;
        due_ = layout.before(begin, begin == text_.size());
        return due_.kind == none ? at : nuls_;
      }
      after_due_ = at = hit.end;
      due_ = {newline_, begin, Cursor::offset(at)};
      if (layout.ends_line(due_))
        return nuls_;
    }
  }

  Layout layout;

private:
  /// Of a line end.
  static constexpr std::size_t longest_due = 2;

  bool is_at_due(Ptr at) const {
    return reinterpret_cast<std::uintptr_t>(at) - reinterpret_cast<std::uintptr_t>(nuls_) <=
           longest_due;
  }

  std::uint32_t newline_;
  std::string_view text_;
  Lexeme due_;
  Ptr after_due_ = nullptr;
  unsigned char nuls_[margin + longest_due] = {};
};

} // namespace anoa::rt

#endif
