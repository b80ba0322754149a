// The files of one compilation, in memory. They share one space of offsets, so a Span says which
// file it lies in, and no pass has to carry a file beside it.
//
//   a.anoa "S : T ;"    b.anoa "T : ;"
//   text() "S : T ;\nT : ;"               offset 8 is b.anoa:1:1
//
// One line end stands between two files. Its offset is the end of the earlier file.
#pragma once

#include "anoa/Support/Id.h"
#include "anoa/diagnostic.h"

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <functional>
#include <string>
#include <vector>

namespace anoa {

using FileId = Id<struct FileTag>;
/// The file that was added first.
constexpr FileId MainFile{0};

/// Gives the bytes of a file, or says why not: "No such file or directory".
using FileLoader = std::function<llvm::Expected<std::string>(llvm::StringRef path)>;
/// The loader of the command-line tools. "-" is standard input.
llvm::Expected<std::string> loadFromDisk(llvm::StringRef path);
/// The same for a file that another names. It must be a plain one, as a device may never end.
llvm::Expected<std::string> loadPlainFile(llvm::StringRef path);

/// How a file was saved, so that an edited text can be saved in the same way.
struct SavedForm {
  /// In bytes: 1 for UTF-8, 2 for UTF-16, 4 for UTF-32.
  unsigned unitSize = 1;
  bool isBigEndian = false;
  bool hasByteOrderMark = false;
  /// Of the first line.
  llvm::StringRef lineEnd = "\n";

  std::string encode(llvm::StringRef text) const;
};

struct SourceFile {
  std::string name;
  Span span;
  SavedForm savedForm;
};

class Sources {
public:
  Sources() = default;
  /// These three make the sources of a single file, by add, addEncoded and load from the disk.
  Sources(std::string name, llvm::StringRef text) { add(std::move(name), text); }
  static llvm::Expected<Sources> decode(std::string name, llvm::StringRef bytes);
  static llvm::Expected<Sources> read(llvm::StringRef path);

  /// Adding a file leaves valid every StringRef that text() has given.
  FileId add(std::string name, llvm::StringRef text, SavedForm savedForm = {});
  /// Undoes how a file was saved, so that no reader has to care: UTF-16 and UTF-32 are decoded, a
  /// byte order mark is dropped and line ends become LF. Bytes that are not UTF-8 stay as they are.
  llvm::Expected<FileId> addEncoded(std::string name, llvm::StringRef bytes);
  /// Adds what `loader` gives for `path`. The path "-" gets the name `<stdin>`.
  llvm::Expected<FileId> load(llvm::StringRef path, const FileLoader& loader);

  const IdVector<FileId, SourceFile>& files() const { return allFiles; }
  FileId fileAt(size_t offset) const;
  /// Of the main file.
  const std::string& name() const { return allFiles[MainFile].name; }
  const std::string& name(size_t offset) const { return allFiles[fileAt(offset)].name; }
  std::vector<std::string> names() const;
  void rename(FileId file, std::string name) { allFiles[file].name = std::move(name); }

  /// Of all files. A Span indexes it.
  llvm::StringRef text() const { return {buffer.data(), buffer.size()}; }
  llvm::StringRef text(Span span) const { return text().slice(span.begin, span.end); }
  llvm::StringRef text(FileId file) const { return text(allFiles[file].span); }

  /// Within the file at `offset`. Both count from 1, and columns count characters.
  unsigned line(size_t offset) const;
  unsigned column(size_t offset) const;

private:
  /// Counts the lines of all files, from 0.
  size_t lineIndex(size_t offset) const;

  IdVector<FileId, SourceFile> allFiles;
  std::vector<char> buffer;
  /// Smaller copies of `buffer`, into which a reader may still point.
  std::vector<std::vector<char>> outgrownBuffers;
  std::vector<size_t> lineStarts;
};

} // namespace anoa
