// What the commands that show things share.
#pragma once

#include "Command.h"

#include "anoa/Course/WordList.h"
#include "anoa/Driver/Reading.h"
#include "anoa/Report/Write.h"
#include "anoa/Support/Spelling.h"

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

/// `--start`.
struct StartFlag : Flag<std::string> {
  StartFlag();
};

/// A grammar with its file and the messages about it.
class GrammarFile : public SourceGrammar {
public:
  /// Reports any error. A rule named `start` becomes the first entry rule.
  explicit GrammarFile(llvm::StringRef path, llvm::StringRef start = "",
                       GrammarChecks checks = GrammarChecks::All);

  /// Prints the messages so far, once each, and gives the exit status that they call for.
  ExitStatus report();

private:
  ExitStatus status = Success;
};

/// The entry of `table` with this name. Otherwise reports that `command` knows no such word.
template <class Entry, size_t Size>
const Entry* findNamed(const Entry (&table)[Size], llvm::StringRef name, llvm::StringRef command) {
  Speller speller(name);
  for (const Entry& entry : table) {
    if (entry.name == name)
      return &entry;
    speller.consider(entry.name);
  }
  cannotRun("`anoa " + command + "` has no '" + name + "'" +
            (speller.hint().empty() ? "; --help lists what it has" : speller.hint()));
  return nullptr;
}

/// Reports that the input cannot be dealt with, where there is no place to point to.
ExitStatus refuse(llvm::Error error);

} // namespace anoa::course
