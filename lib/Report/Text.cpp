#include "anoa/Automata/Unicode.h"
#include "anoa/Course/Document.h"
#include "anoa/Support/Format.h"

#include "llvm/Support/Unicode.h"
#include "llvm/Support/raw_ostream.h"

namespace anoa::course {
namespace {

/// A longer cell overflows its column, so that one of them does not spread every row.
constexpr size_t WidestColumn = 100;

std::string cellText(const Cell& cell) { return cell.isMarked ? cell.text + " !" : cell.text; }

void writeAligned(std::string& out, const Row& row, llvm::ArrayRef<size_t> widths) {
  std::string line = "  ";
  for (auto [cell, width] : llvm::zip(row, widths)) {
    if (width == 0)
      continue;
    std::string text = cellText(cell);
    line += text;
    line.append(width - std::min(width, displayWidth(text)) + 2, ' ');
  }
  out += llvm::StringRef(line).rtrim(' ');
  out += '\n';
}

void writeTable(std::string& out, const Section& section) {
  Row header(section.header.begin(), section.header.end());
  std::vector<size_t> widths;
  auto measure = [&](const Row& row) {
    widths.resize(std::max(widths.size(), row.size()));
    for (auto [cell, width] : llvm::zip(row, widths))
      width = std::max(width, std::min(WidestColumn, displayWidth(cellText(cell))));
  };
  measure(header);
  llvm::for_each(section.rows, measure);

  if (!header.empty()) {
    writeAligned(out, header, widths);
    Row line;
    for (size_t width : widths)
      line.emplace_back(std::string(width, '-'));
    writeAligned(out, line, widths);
  }
  for (const Row& row : section.rows)
    writeAligned(out, row, widths);
}

} // namespace

size_t displayWidth(llvm::StringRef text) {
  int width = llvm::sys::unicode::columnWidthUTF8(text);
  return width < 0 ? text.size() : static_cast<size_t>(width);
}

std::string printable(llvm::StringRef text) {
  std::string result;
  while (!text.empty()) {
    auto byte = static_cast<unsigned char>(text.front());
    std::optional<uint32_t> letter = takeCodePoint(text);
    if (byte == '\n' || byte == '\t' || byte == '\r')
      result += byte == '\n' ? "\\n" : byte == '\t' ? "\\t" : "\\r";
    else if (letter && llvm::sys::unicode::isPrintable(static_cast<int>(*letter)))
      result += encodeUtf8(*letter);
    else if (letter && *letter >= 0x80)
      result += fmt::format("\\u{{{:X}}}", *letter);
    else
      result += fmt::format("\\x{:02X}", byte);
  }
  return result;
}

void writeStrings(llvm::json::OStream& out, llvm::StringRef key,
                  llvm::ArrayRef<std::string> values) {
  out.attributeArray(key, [&] {
    for (const std::string& value : values)
      out.value(value);
  });
}

std::string writeText(llvm::ArrayRef<Section> sections) {
  std::string out;
  for (const Section& section : sections) {
    if (!out.empty())
      out += '\n';
    if (!section.title.empty())
      out += section.title + '\n';
    writeTable(out, section);
    for (const std::string& remark : section.remarks)
      out += (section.title.empty() ? "" : "  ") + remark + '\n';
  }
  return out;
}

llvm::Expected<std::string> writeDocument(const Document& document, OutputFormat format) {
  if (format == OutputFormat::Text)
    return writeText(document.sections());
  if (format == OutputFormat::Dot)
    return writeDot(document.graph());
  if (format == OutputFormat::Svg)
    return document.picture();
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream out(stream);
  out.object([&] { document.json(out); });
  return text + '\n';
}

} // namespace anoa::course
