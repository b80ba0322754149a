// Reads an input file as the UTF-8 that parsers expect.
#ifndef ANOA_RUNTIME_READ_FILE_H
#define ANOA_RUNTIME_READ_FILE_H

#include "rt/support/utf16.h"

#include <cerrno>
#include <cstdio>

namespace anoa {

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
