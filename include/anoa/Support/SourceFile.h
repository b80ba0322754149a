// A grammar or scanner file in memory. Every Span in the generator indexes such a text.
#pragma once

#include "anoa/diagnostic.h"

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>
#include <vector>

namespace anoa {

class SourceFile {
public:
  SourceFile(std::string name, std::string text);

  /// Reads `path`, or standard input for "-". UTF-16 is decoded, a byte order mark is dropped and
  /// CRLF becomes LF, so that no reader has to care how the file was saved.
  static llvm::Expected<SourceFile> read(llvm::StringRef path);

  const std::string& name() const { return fileName; }
  llvm::StringRef text() const { return contents; }
  llvm::StringRef text(Span span) const { return text().slice(span.begin, span.end); }

  /// Both count from 1, and columns count characters.
  unsigned line(size_t offset) const;
  unsigned column(size_t offset) const;

private:
  std::string fileName;
  std::string contents;
  std::vector<size_t> lineStarts;
};

} // namespace anoa
