// Indented C++ text, built in memory.
#pragma once

#include "anoa/Support/CppNames.h"
#include "anoa/Support/Format.h"
#include "anoa/Support/Sources.h"

namespace anoa {

class CodeWriter {
public:
  template <class... Args> void line(fmt::format_string<Args...> format, Args&&... args) {
    lines(fmt::vformat(format, fmt::make_format_args(args...)));
  }
  /// A line that ends in an opening brace, which this adds.
  template <class... Args> void open(fmt::format_string<Args...> format, Args&&... args) {
    std::string head = fmt::vformat(format, fmt::make_format_args(args...));
    lines(head.empty() ? "{" : head + " {");
    ++depth;
  }
  void close(llvm::StringRef after = "");
  /// `name:` or `case 1:`, one level out.
  void label(llvm::StringRef name);
  /// Any number of lines, each indented.
  void lines(llvm::StringRef text);
  void blank() { buffer += '\n'; }
  /// Any text, as `//` lines.
  void comment(llvm::StringRef text);
  void append(const CodeWriter& other);

  /// The user's C++, unindented, which a compiler will report at `offset` in `file`.
  void userCode(llvm::StringRef text, const Sources& file, size_t offset);

  bool empty() const { return buffer.empty(); }
  /// The whole text, as the file `name`.
  std::string finish(llvm::StringRef name) const;

private:
  struct Range {
    size_t begin;
    size_t end;
  };

  std::string buffer;
  /// The stretches of `buffer` that must stay as they are, and need a #line after them.
  std::vector<Range> userRanges;
  unsigned depth = 0;
};

} // namespace anoa
