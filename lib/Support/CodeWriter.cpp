#include "anoa/Support/CodeWriter.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {

void CodeWriter::close(llvm::StringRef after) {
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

} // namespace anoa
