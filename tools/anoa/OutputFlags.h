// The flags that say where a command's document goes, and in which format.
#pragma once

#include "Command.h"

#include "anoa/Course/WordList.h"
#include "anoa/Report/Write.h"

namespace anoa::course {

using report::OutputFormat;

/// `-o`.
struct OutputFlag : Flag<std::string> {
  OutputFlag();
  /// To standard output or the file, which may not be one of `inputs`. Refuses to flood a
  /// terminal.
  ExitStatus write(std::string text, llvm::ArrayRef<std::string> inputs) const;
};

/// `--format`, `--json` and `-o`.
class FormatFlags {
public:
  FormatFlags();
  /// If no flag says, the extension of the output file does.
  OutputFormat format() const;
  /// Whether no flag names a format, and the output file has this extension.
  bool infersFrom(llvm::StringRef extension) const;
  bool areGiven() const { return output.isGiven() || named.isGiven() || json.isGiven(); }
  ExitStatus write(const Document& document, llvm::ArrayRef<std::string> inputs) const;
  /// For what exists only as text.
  ExitStatus write(std::string text, llvm::ArrayRef<std::string> inputs) const;
  /// A difference gives the status HasErrors.
  ExitStatus write(const Comparison& comparison, llvm::ArrayRef<std::string> inputs) const;

private:
  OutputFlag output;
  Flag<OutputFormat> named;
  Flag<bool> json;
};

/// `--max-length` and `--limit`. With neither, the list has 20 words.
class ListFlags {
public:
  /// `longest` bounds the length if no flag does.
  explicit ListFlags(size_t longest);
  ListBounds bounds() const;
  /// Says so if `words` stop short of what the user asked for.
  ExitStatus write(std::vector<std::string> words, const FormatFlags& format,
                   llvm::ArrayRef<std::string> inputs) const;

  Flag<size_t> maxLength;
  Flag<size_t> limit;
};

} // namespace anoa::course
