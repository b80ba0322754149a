#include "anoa/Support/Sources.h"

#include "anoa/rt/support/text.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"

#include <cassert>
#include <utility>

namespace anoa {
namespace {

using llvm::StringRef;

/// The byte order mark that a UTF-16 file lacks, if it is one. A grammar is mostly ASCII, so every
/// second byte is then zero.
StringRef missingUtf16Mark(StringRef bytes) {
  StringRef head = bytes.take_front(4096);
  size_t zeros[2] = {};
  for (auto [index, byte] : llvm::enumerate(head))
    zeros[index % 2] += byte == '\0';
  for (size_t side : {0, 1})
    if (bytes.size() % 2 == 0 && zeros[side] * 8 > head.size() && zeros[side] > zeros[1 - side] * 8)
      return side == 0 ? "\xFE\xFF" : "\xFF\xFE";
  return "";
}

/// Also fills in all of `form` but the line end.
llvm::Expected<std::string> transcodeToUtf8(StringRef bytes, SavedForm& form) {
  auto asArray = [](StringRef text) { return llvm::ArrayRef(text.data(), text.size()); };
  std::string text;
  if (bytes.starts_with({"\xFF\xFE\0\0", 4}) || bytes.starts_with({"\0\0\xFE\xFF", 4})) {
    form = {.unitSize = 4, .isBigEndian = bytes[0] == '\0', .hasByteOrderMark = true};
    if (!llvm::convertUTF32ToUTF8String(asArray(bytes.str()), text))
      return llvm::createStringError("it is not valid UTF-32");
    return text;
  }
  bool hasMark = llvm::hasUTF16ByteOrderMark(asArray(bytes));
  std::string marked = ((hasMark ? "" : missingUtf16Mark(bytes)) + bytes).str();
  if (!llvm::hasUTF16ByteOrderMark(asArray(marked))) {
    form = {.hasByteOrderMark = rt::bom_length(marked) != 0};
    return marked;
  }
  form = {.unitSize = 2, .isBigEndian = marked[0] == '\xFE', .hasByteOrderMark = hasMark};
  if (!llvm::convertUTF16ToUTF8String(asArray(marked), text))
    return llvm::createStringError("it is not valid UTF-16");
  return text;
}

StringRef firstLineEnd(StringRef text) {
  size_t at = text.find('\n');
  if (at == StringRef::npos)
    return text.contains('\r') ? "\r" : "\n";
  return text.take_front(at).ends_with("\r") ? "\r\n" : "\n";
}

/// A CR alone ends a line only in a file with no LF at all.
std::string withPlainLineEnds(StringRef text) {
  bool usesLf = text.contains('\n');
  std::string plain;
  plain.reserve(text.size());
  for (char byte : text) {
    while (byte == '\n' && plain.ends_with('\r'))
      plain.pop_back();
    plain += byte == '\r' && !usesLf ? '\n' : byte;
  }
  return plain;
}

} // namespace

llvm::Expected<std::string> loadFromDisk(StringRef path) {
  auto buffer = llvm::MemoryBuffer::getFileOrSTDIN(path);
  if (!buffer)
    return llvm::errorCodeToError(buffer.getError());
  return (*buffer)->getBuffer().str();
}

llvm::Expected<std::string> loadPlainFile(StringRef path) {
  if (llvm::sys::fs::exists(path) && !llvm::sys::fs::is_regular_file(path))
    return llvm::createStringError("it is not a plain file");
  return loadFromDisk(path);
}

std::string SavedForm::encode(StringRef text) const {
  std::string utf8 = hasByteOrderMark ? "\xEF\xBB\xBF" : "";
  for (const char& byte : text)
    utf8 += byte == '\n' ? lineEnd : StringRef(&byte, 1);
  if (unitSize == 1)
    return utf8;
  std::string bytes;
  auto appendUnit = [&](uint32_t unit) {
    for (unsigned i = 0; i < unitSize; ++i)
      bytes += static_cast<char>(unit >> 8 * (isBigEndian ? unitSize - 1 - i : i));
  };
  for (size_t at = 0; at < utf8.size(); at += rt::decode(utf8, at).length) {
    uint32_t code = rt::decode(utf8, at).code;
    if (unitSize == 2 && code > 0xFFFF) {
      appendUnit(0xD800 + ((code - 0x10000) >> 10));
      code = 0xDC00 + (code & 0x3FF);
    }
    appendUnit(code);
  }
  return bytes;
}

llvm::Expected<Sources> Sources::decode(std::string name, StringRef bytes) {
  Sources sources;
  if (llvm::Error error = sources.addEncoded(std::move(name), bytes).takeError())
    return error;
  return sources;
}

llvm::Expected<Sources> Sources::read(StringRef path) {
  Sources sources;
  if (llvm::Error error = sources.load(path, loadFromDisk).takeError())
    return error;
  return sources;
}

FileId Sources::add(std::string name, StringRef text, SavedForm savedForm) {
  size_t begin = allFiles.empty() ? 0 : buffer.size() + 1;
  size_t end = begin + text.size();
  if (end > buffer.capacity()) {
    std::vector<char> larger;
    larger.reserve(std::max(end, 2 * buffer.capacity()));
    larger.assign(buffer.begin(), buffer.end());
    outgrownBuffers.push_back(std::exchange(buffer, std::move(larger)));
  }
  buffer.resize(end, '\n');
  llvm::copy(text, buffer.data() + begin);
  lineStarts.push_back(begin);
  for (size_t i = begin; i < end; ++i)
    if (buffer[i] == '\n')
      lineStarts.push_back(i + 1);
  return allFiles.add({std::move(name), {begin, end}, savedForm});
}

llvm::Expected<FileId> Sources::addEncoded(std::string name, StringRef bytes) {
  SavedForm form;
  llvm::Expected<std::string> text = transcodeToUtf8(bytes, form);
  if (!text)
    return llvm::createStringError("cannot read " + name + ": " + toString(text.takeError()));
  form.lineEnd = firstLineEnd(*text);
  return add(std::move(name), withPlainLineEnds(StringRef(*text).drop_front(rt::bom_length(*text))),
             form);
}

llvm::Expected<FileId> Sources::load(StringRef path, const FileLoader& loader) {
  llvm::Expected<std::string> bytes = loader(path);
  if (!bytes)
    return llvm::createStringError("cannot read " + path + ": " + toString(bytes.takeError()));
  return addEncoded(path == "-" ? "<stdin>" : path.str(), *bytes);
}

FileId Sources::fileAt(size_t offset) const {
  assert(!allFiles.empty() && offset <= buffer.size() && "an offset lies in some file");
  const SourceFile* found =
      llvm::partition_point(llvm::ArrayRef(allFiles.data(), allFiles.size()).drop_back(),
                            [&](const SourceFile& file) { return file.span.end < offset; });
  return FileId(found - allFiles.data());
}

std::vector<std::string> Sources::names() const {
  std::vector<std::string> all;
  all.reserve(allFiles.size());
  for (const SourceFile& file : allFiles)
    all.push_back(file.name);
  return all;
}

size_t Sources::lineIndex(size_t offset) const {
  return llvm::upper_bound(lineStarts, offset) - lineStarts.begin() - 1;
}

unsigned Sources::line(size_t offset) const {
  return lineIndex(offset) - lineIndex(allFiles[fileAt(offset)].span.begin) + 1;
}

unsigned Sources::column(size_t offset) const {
  assert(!allFiles.empty() && offset <= buffer.size() && "an offset lies in some file");
  StringRef before = text().slice(lineStarts[lineIndex(offset)], offset);
  unsigned column = 1;
  for (size_t at = 0; at < before.size(); at += rt::decode(before, at).length)
    ++column;
  return column;
}

} // namespace anoa
