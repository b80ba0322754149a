#include "Formats.h"

#include "anoa/Support/TextWidth.h"

namespace anoa::report {
namespace {

/// A longer cell overflows its column, so that it does not widen every row.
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

std::string writeText(llvm::ArrayRef<Section> sections) {
  std::string out;
  for (const Section& section : sections) {
    if (!out.empty())
      out += '\n';
    if (!section.title.empty())
      out += section.title + '\n';
    writeTable(out, section);
    std::vector<std::string> lines = fixedLines(section);
    if (!section.arcs.empty())
      lines.insert(lines.begin(), section.arcs);
    llvm::append_range(lines, section.remarks);
    for (const std::string& line : lines)
      out += (section.title.empty() || line.empty() ? "" : "  ") + line + '\n';
  }
  return out;
}

} // namespace anoa::report
