// The lines of a message that quote its place in the text.
#ifndef ANOA_RUNTIME_EXCERPT_H
#define ANOA_RUNTIME_EXCERPT_H

#include "../../diagnostic.h"
#include "text.h"
#include "width.h"

namespace anoa::rt {

/// Appends `text` with its control characters escaped, but for line ends and tabs.
ANOA_COLD inline void append_lines(std::string& out, std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    if (text[at] == '\n' || text[at] == '\t')
      out.append(&text[at++], 1);
    else
      at = append_visible(out, text, at);
  }
}

/// Appends the line on which `span` starts, and a caret under the span.
ANOA_COLD inline void append_excerpt(std::string& out, std::string_view text, Span span,
                                     std::size_t line, char line_end, bool color) {
  constexpr std::size_t most_before = 120, cut_before = 60, most_cells = 140, tab_stop = 8;
  auto ends_line = [&](std::size_t at) {
    return at >= text.size() || text[at] == line_end ||
           (text[at] == '\r' && at + 1 < text.size() && text[at + 1] == '\n');
  };
  std::size_t first = bom_length(text), at = span.begin < first ? first : span.begin;
  while (at > first && text[at - 1] != line_end && span.begin - at <= most_before)
    --at;
  bool is_cut = at > first && text[at - 1] != line_end;
  if (is_cut)
    for (at = span.begin - cut_before; at < span.begin && (text[at] & 0xC0) == 0x80;)
      ++at;

  std::string number;
  append_number(number, line);
  std::size_t margin = number.size() < 5 ? 5 : number.size();
  out.append(margin - number.size(), ' ').append(number).append(is_cut ? " | ..." : " | ");
  std::size_t cells = is_cut ? 3 : 0, indent = cells, marked = 0;
  for (std::size_t shown = 0; !ends_line(at); ++shown) {
    if (at > span.begin &&
        (shown > 2 * most_cells || (cells > most_cells && cells > indent + 20))) {
      out.append("...");
      break;
    }
    Character character = decode(text, at);
    std::size_t width = tab_stop - cells % tab_stop, before = out.size();
    if (text[at] == '\t') {
      out.append(width, ' ');
    } else {
      append_visible(out, text, at);
      width = needs_escape(character) ? out.size() - before : cell_width(character.code);
    }
    cells += width;
    if (at + character.length <= span.begin)
      indent = cells;
    else if (at < span.end)
      marked += width;
    at += character.length;
  }
  out.append("\n").append(margin, ' ').append(" | ").append(indent, ' ');
  out.append(color ? "\033[1;32m^" : "^").append(marked > 1 ? marked - 1 : 0, '~');
  out.append(color ? "\033[0m\n" : "\n");
}

} // namespace anoa::rt

#endif
