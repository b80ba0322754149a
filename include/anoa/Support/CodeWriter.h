// Indented C++ text, built in memory.
#pragma once

#include "anoa/Support/CppNames.h"
#include "anoa/Support/Format.h"
#include "anoa/Support/Sources.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLExtras.h"

#include <bitset>
#include <utility>

namespace anoa {

struct ArrayLayout {
  /// With 0, each line has as many elements as fit in 100 columns.
  size_t perLine = 0;
  llvm::StringRef separator = ",";
};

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

  /// `declaration = {`, the elements, of which there is at least one, and `};`.
  void array(llvm::StringRef declaration, llvm::ArrayRef<std::string> elements,
             ArrayLayout layout = {});
  /// The same for any range of integers.
  template <class Range>
  void numberArray(llvm::StringRef declaration, const Range& numbers, ArrayLayout layout = {}) {
    std::vector<std::string> elements;
    elements.reserve(llvm::range_size(numbers));
    // Past the largest signed type, a decimal literal needs its suffix.
    for (auto number : numbers)
      elements.push_back(fmt::format_int(number).str() +
                         (std::cmp_greater(number, INT64_MAX) ? "U" : ""));
    array(declaration, elements, layout);
  }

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

/// The bits, 8, 16, 32 or 64, of the narrowest unsigned type that holds `most`.
unsigned unsignedWidthFor(uint64_t most);

/// `'a'`, or a number.
std::string byteLiteral(unsigned byte);

/// `case 'a': case 'b':`, on as many lines as it takes.
std::string caseLabels(const std::bitset<256>& bytes);

} // namespace anoa
