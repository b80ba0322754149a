#include "anoa/Support/Sources.h"

#include "anoa/rt/support/text.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/MemoryBuffer.h"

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

llvm::Expected<std::string> transcodeToUtf8(StringRef bytes) {
  auto asArray = [](StringRef text) { return llvm::ArrayRef(text.data(), text.size()); };
  std::string text;
  if (bytes.starts_with({"\xFF\xFE\0\0", 4}) || bytes.starts_with({"\0\0\xFE\xFF", 4})) {
    if (!llvm::convertUTF32ToUTF8String(asArray(bytes.str()), text))
      return llvm::createStringError("it is not valid UTF-32");
    return text;
  }
  bool hasMark = llvm::hasUTF16ByteOrderMark(asArray(bytes));
  std::string marked = ((hasMark ? "" : missingUtf16Mark(bytes)) + bytes).str();
  if (!llvm::hasUTF16ByteOrderMark(asArray(marked)))
    return marked;
  if (!llvm::convertUTF16ToUTF8String(asArray(marked), text))
    return llvm::createStringError("it is not valid UTF-16");
  return text;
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

Sources::Sources(std::string name, std::string text)
    : fileName(std::move(name)), contents(std::move(text)), lineStarts{0} {
  for (size_t i = 0; i < contents.size(); ++i)
    if (contents[i] == '\n')
      lineStarts.push_back(i + 1);
}

llvm::Expected<Sources> Sources::decode(std::string name, StringRef bytes) {
  llvm::Expected<std::string> text = transcodeToUtf8(bytes);
  if (!text)
    return llvm::createStringError("cannot read " + name + ": " + toString(text.takeError()));
  return Sources(std::move(name),
                 withPlainLineEnds(StringRef(*text).drop_front(rt::bom_length(*text))));
}

llvm::Expected<Sources> Sources::read(StringRef path) {
  auto buffer = llvm::MemoryBuffer::getFileOrSTDIN(path);
  if (!buffer)
    return llvm::createStringError("cannot read " + path + ": " + buffer.getError().message());
  return decode(path == "-" ? "<stdin>" : path.str(), (*buffer)->getBuffer());
}

unsigned Sources::line(size_t offset) const {
  return llvm::upper_bound(lineStarts, offset) - lineStarts.begin();
}

unsigned Sources::column(size_t offset) const {
  StringRef before = text().slice(lineStarts[line(offset) - 1], offset);
  unsigned column = 1;
  for (size_t at = 0; at < before.size(); at += rt::decode(before, at).length)
    ++column;
  return column;
}

} // namespace anoa
