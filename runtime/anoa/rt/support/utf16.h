// From UTF-16 to UTF-8.
#ifndef ANOA_RUNTIME_UTF16_H
#define ANOA_RUNTIME_UTF16_H

#include "text.h"

namespace anoa::rt {

/// `bytes` start with a byte order mark, which is dropped. Half a surrogate pair or an odd last
/// byte becomes invalid UTF-8, so that the parser points to it.
ANOA_COLD inline std::string decode_utf16(std::string_view bytes) {
  std::size_t high = bytes[0] == '\xFE' ? 0 : 1;
  auto unit = [&](std::size_t at) -> std::uint32_t {
    if (at + 1 >= bytes.size())
      return 0xD800;
    return static_cast<unsigned char>(bytes[at + high]) * 256U +
           static_cast<unsigned char>(bytes[at + 1 - high]);
  };
  std::string text;
  for (std::size_t at = 2; at < bytes.size(); at += 2) {
    std::uint32_t code = unit(at);
    if (code >> 10 == 0xD800 >> 10 && unit(at + 2) >> 10 == 0xDC00 >> 10)
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at += 2) & 0x3FF));
    unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(more == 0 ? code : 0xFF80U >> more | code >> 6 * more);
    while (more-- > 0)
      text += static_cast<char>(0x80 | (code >> 6 * more & 0x3F));
  }
  return text;
}

} // namespace anoa::rt

#endif
