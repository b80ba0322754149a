#include "anoa/Support/SourceFile.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/MemoryBuffer.h"

namespace anoa {

SourceFile::SourceFile(std::string name, std::string text)
    : fileName(std::move(name)), contents(std::move(text)), lineStarts{0} {
  for (size_t i = 0; i < contents.size(); ++i)
    if (contents[i] == '\n')
      lineStarts.push_back(i + 1);
}

llvm::Expected<SourceFile> SourceFile::read(llvm::StringRef path) {
  auto buffer = llvm::MemoryBuffer::getFileOrSTDIN(path);
  if (!buffer)
    return llvm::createStringError("cannot read " + path + ": " + buffer.getError().message());
  llvm::StringRef bytes = (*buffer)->getBuffer();
  std::string decoded;
  llvm::ArrayRef<char> raw(bytes.data(), bytes.size());
  if (llvm::hasUTF16ByteOrderMark(raw)) {
    if (!llvm::convertUTF16ToUTF8String(raw, decoded))
      return llvm::createStringError("cannot read " + path + ": it is not valid UTF-16");
    bytes = decoded;
  }
  bytes.consume_front("\xEF\xBB\xBF");
  std::string text;
  text.reserve(bytes.size());
  for (size_t i = 0; i < bytes.size(); ++i)
    if (!bytes.substr(i).starts_with("\r\n"))
      text += bytes[i];
  return SourceFile(path == "-" ? "<stdin>" : path.str(), std::move(text));
}

unsigned SourceFile::line(size_t offset) const {
  return llvm::upper_bound(lineStarts, offset) - lineStarts.begin();
}

unsigned SourceFile::column(size_t offset) const {
  llvm::StringRef before = text().slice(lineStarts[line(offset) - 1], offset);
  return 1 + llvm::count_if(before, [](char byte) { return (byte & 0xC0) != 0x80; });
}

} // namespace anoa
