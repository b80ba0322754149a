// Reads an input file as the UTF-8 that parsers expect.
#ifndef ANOA_RUNTIME_READ_FILE_H
#define ANOA_RUNTIME_READ_FILE_H

#include "rt/support/text.h"

#include <cerrno>
#include <cstdio>

namespace anoa {
namespace rt {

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

} // namespace rt

struct File {
  std::string text;
  /// Why the file could not be read, such as "No such file or directory"; else empty.
  std::string error;

  explicit operator bool() const { return error.empty(); }
};

enum class Encoding {
  /// UTF-8, or UTF-16 if the file starts with its byte order mark.
  text,
  /// The file exactly as it is.
  bytes
};

/// Reads standard input for "-".
ANOA_COLD inline File read_file(const std::string& path, Encoding encoding = Encoding::text) {
  struct Stream {
    std::FILE* handle;
    ~Stream() {
      if (handle && handle != stdin)
        std::fclose(handle);
    }
  } stream{path == "-" ? stdin : std::fopen(path.c_str(), "rb")};

  File file;
  char chunk[1 << 14];
  while (std::size_t count = stream.handle ? std::fread(chunk, 1, sizeof chunk, stream.handle) : 0)
    file.text.append(chunk, count);
  if (!stream.handle || std::ferror(stream.handle))
    file.error = std::strerror(errno);
  else if (encoding == Encoding::text &&
           (file.text.compare(0, 2, "\xFF\xFE") == 0 || file.text.compare(0, 2, "\xFE\xFF") == 0))
    file.text = rt::decode_utf16(file.text);
  return file;
}

} // namespace anoa

#endif
