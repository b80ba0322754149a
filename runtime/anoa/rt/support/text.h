// UTF-8, and how to show any text safely.
#ifndef ANOA_RUNTIME_TEXT_H
#define ANOA_RUNTIME_TEXT_H

#include "buffer.h"

#include <cstdint>
#include <string>
#include <string_view>

namespace anoa::rt {

/// Of ASCII.
constexpr bool is_letter(char byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z'; }

struct Character {
  /// The code point, or the byte if it is not valid.
  std::uint32_t code;
  std::uint8_t length;
  bool is_valid;
};

/// The character at `at`, which is inside `text`. A byte that is not UTF-8 counts as one.
ANOA_NOINLINE inline Character decode(std::string_view text, std::size_t at) {
  std::uint32_t lead = static_cast<unsigned char>(text[at]);
  Character byte{lead, 1, lead < 0x80};
  std::uint8_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() - at < length)
    return byte;
  std::uint32_t code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    std::uint32_t next = static_cast<unsigned char>(text[at + i]);
    if ((next & 0xC0) != 0x80)
      return byte;
    code = code << 6 | (next & 0x3F);
  }
  bool is_overlong = code < (length == 4 ? 0x10000U : length == 3 ? 0x800U : 0x80U);
  if (is_overlong || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
    return byte;
  return {code, length, true};
}

/// The length of the byte order mark that `text` starts with, or 0.
inline std::size_t bom_length(std::string_view text) {
  return text.size() >= 3 && text[0] == '\xEF' && text[1] == '\xBB' && text[2] == '\xBF' ? 3 : 0;
}

/// The byte that ends lines. As in a spec, a CR alone does so only in a text with no LF at all.
inline char line_end_of(std::string_view text) {
  return text.find('\n') == std::string_view::npos ? '\r' : '\n';
}

/// With at least `width` digits.
ANOA_COLD inline void append_number(std::string& out, std::size_t number, unsigned base = 10,
                                    int width = 1) {
  char digits[24];
  std::size_t first = sizeof digits;
  for (; number != 0 || width > 0; number /= base, --width)
    digits[--first] = "0123456789ABCDEF"[number % base];
  out.append(digits + first, sizeof digits - first);
}

/// Whether a terminal would hide the character, or obey it.
inline bool needs_escape(Character character) {
  std::uint32_t code = character.code;
  return !character.is_valid || code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x200B ||
         (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069) || code == 0xFEFF;
}

/// Appends the character at `at`, escaped if need be, and returns where the next one starts.
ANOA_NOINLINE inline std::size_t append_visible(std::string& out, std::string_view text,
                                                std::size_t at) {
  Character character = decode(text, at);
  std::uint32_t code = character.code;
  if (!needs_escape(character)) {
    out.append(text.data() + at, character.length);
  } else if (code == '\n' || code == '\r' || code == '\t') {
    out.append(code == '\n' ? "\\n" : code == '\r' ? "\\r" : "\\t");
  } else {
    bool is_byte = character.length == 1;
    out.append(is_byte ? "\\x" : "\\u{");
    append_number(out, code, 16, 2);
    out.append(is_byte ? "" : "}");
  }
  return at + character.length;
}

ANOA_NOINLINE inline void append_quoted(std::string& out, std::string_view text, char quote) {
  out.append(&quote, 1);
  for (std::size_t at = 0; at < text.size();) {
    if (text[at] == quote || text[at] == '\\')
      out.append("\\");
    at = append_visible(out, text, at);
  }
  out.append(&quote, 1);
}

} // namespace anoa::rt

#endif
