// A grammar or scanner file in memory. Every Span in the generator indexes such a text.
#pragma once

#include "anoa/diagnostic.h"

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>
#include <vector>

namespace anoa {

class Sources {
public:
  Sources(std::string name, std::string text);

  /// Undoes how a file was saved, so that no reader has to care: UTF-16 and UTF-32 are decoded, a
  /// byte order mark is dropped and line ends become LF. Bytes that are not UTF-8 stay as they are.
  static llvm::Expected<Sources> decode(std::string name, llvm::StringRef bytes);
  /// Reads and decodes `path`, or standard input for "-".
  static llvm::Expected<Sources> read(llvm::StringRef path);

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
