#include "anoa/Support/CodeWriter.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>

#include <cassert>

namespace anoa {

void CodeWriter::close(llvm::StringRef after) {
  assert(depth > 0 && "a brace is open");
  assert(depth != 0 && "each close has an open");
  --depth;
  lines("}" + after.str());
}

void CodeWriter::label(llvm::StringRef name) {
  unsigned outer = depth == 0 ? 0 : depth - 1;
  buffer.append(size_t{2} * outer, ' ').append(name).append(":\n");
}

void CodeWriter::lines(llvm::StringRef text) {
  text.consume_back("\n");
  for (llvm::StringRef line : llvm::split(text, '\n')) {
    if (!line.empty())
      buffer.append(size_t{2} * depth, ' ').append(line);
    buffer += '\n';
  }
}

void CodeWriter::comment(llvm::StringRef text) {
  for (llvm::StringRef line : llvm::split(text.rtrim(), '\n')) {
    std::string safe = "// ";
    for (char byte : line.rtrim()) {
      // Two question marks could start a trigraph.
      if (byte == '?' && safe.back() == '?')
        safe += ' ';
      safe += static_cast<unsigned char>(byte) < ' ' ? ' ' : byte;
    }
    // A final backslash would pull the next line into the comment.
    if (safe.back() == '\\')
      safe += '.';
    lines(llvm::StringRef(safe).rtrim());
  }
}

void CodeWriter::array(llvm::StringRef declaration, llvm::ArrayRef<std::string> elements,
                       ArrayLayout layout) {
  constexpr size_t Columns = 100;
  assert(!elements.empty() && "C and C++ have no empty arrays");
  open("{} =", declaration);
  std::string row;
  size_t count = 0;
  for (const std::string& element : elements) {
    bool isFull = layout.perLine != 0 ? count == layout.perLine
                                      : size_t{2} * depth + row.size() + element.size() >= Columns;
    if (isFull && count != 0) {
      lines(llvm::StringRef(row).rtrim());
      row.clear();
      count = 0;
    }
    row.append(element).append(layout.separator);
    ++count;
  }
  lines(llvm::StringRef(row).rtrim());
  close(";");
}

void CodeWriter::append(const CodeWriter& other) {
  llvm::StringRef text = other.buffer;
  size_t done = 0;
  for (Range range : other.userRanges) {
    if (range.begin > done)
      lines(text.slice(done, range.begin));
    userRanges.push_back({buffer.size(), buffer.size() + range.end - range.begin});
    buffer += text.slice(range.begin, range.end);
    done = range.end;
  }
  if (done < text.size())
    lines(text.substr(done));
}

void CodeWriter::userCode(llvm::StringRef text, const Sources& file, size_t offset) {
  // Flex reads several files as one, so a piece of code may run on into the next.
  size_t rest = file.files()[file.fileAt(offset)].span.end - offset;
  if (text.size() > rest && file.text().substr(offset).starts_with(text)) {
    userCode(text.take_front(rest), file, offset);
    userCode(text.drop_front(rest + 1), file, offset + rest + 1);
    return;
  }
  size_t begin = buffer.size();
  if (!userRanges.empty() && userRanges.back().end == begin) {
    begin = userRanges.back().begin;
    userRanges.pop_back();
  }
  buffer += fmt::format("#line {} {}\n", file.line(offset), quoteForCpp(file.name(offset)));
  if (!text.starts_with("\n"))
    buffer.append(size_t{2} * depth, ' ');
  buffer.append(text.rtrim()).append("\n");
  userRanges.push_back({begin, buffer.size()});
}

std::string CodeWriter::finish(llvm::StringRef name) const {
  llvm::StringRef text = buffer;
  std::string result;
  size_t done = 0;
  size_t lineCount = 0;
  for (Range range : userRanges) {
    llvm::StringRef part = text.slice(done, range.end);
    lineCount += part.count('\n') + 1;
    result.append(part).append(fmt::format("#line {} {}\n", lineCount + 1, quoteForCpp(name)));
    done = range.end;
  }
  return result.append(text.substr(done));
}

unsigned unsignedWidthFor(uint64_t most) {
  return most <= UINT8_MAX ? 8 : most <= UINT16_MAX ? 16 : most <= UINT32_MAX ? 32 : 64;
}

std::string byteLiteral(unsigned byte) {
  if (byte == '\'' || byte == '\\')
    return fmt::format("'\\{:c}'", static_cast<char>(byte));
  return byte < 0x80 && llvm::isPrint(static_cast<char>(byte))
             ? fmt::format("'{:c}'", static_cast<char>(byte))
             : fmt::format("0x{:02X}", byte);
}

std::string caseLabels(const std::bitset<256>& bytes) {
  constexpr unsigned PerLine = 8;
  std::string labels;
  for (unsigned byte = 0, count = 0; byte < bytes.size(); ++byte) {
    if (!bytes[byte])
      continue;
    if (count != 0)
      labels += count % PerLine == 0 ? '\n' : ' ';
    labels += fmt::format("case {}:", byteLiteral(byte));
    ++count;
  }
  return labels;
}

} // namespace anoa
