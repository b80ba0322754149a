#include "Formats.h"
#include "Runs.h"

#include "anoa/Support/Escapes.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::report {
namespace {

std::string htmlCell(const Cell& cell) {
  if (!cell.isMarked)
    return "<td>" + escapeMarkup(cell.text);
  if (cell.clashes.empty())
    return "<td class=bad>" + escapeMarkup(cell.text) + " !";
  std::string out = "<td>";
  for (const Run& run : splitRuns(cell)) {
    std::string text = (run.kind == Run::Kind::Subscript ? "_" : "") + escapeMarkup(run.text);
    out += run.isMarked ? "<span class=bad>" + text + "</span>" : text;
  }
  return out + " !";
}

} // namespace

std::string writeHtml(llvm::ArrayRef<Section> sections) {
  std::string out;
  for (const Section& section : sections) {
    out += section.title.empty() && section.rows.empty() ? "<div class=wide>" : "<div class=block>";
    if (!section.title.empty())
      out += "<h4>" + escapeMarkup(section.title) + "</h4>";
    out += "<table>";
    if (!section.header.empty())
      out += "<tr>";
    for (const std::string& name : section.header)
      out += "<th>" + escapeMarkup(name);
    for (const Row& row : section.rows) {
      out += "<tr>";
      for (const Cell& cell : row)
        out += htmlCell(cell);
    }
    out += "</table>";
    if (!section.arcs.empty())
      out += "<p>" + escapeMarkup(section.arcs) + "</p>";
    if (std::vector<std::string> lines = fixedLines(section); !lines.empty())
      out += "<pre>" + escapeMarkup(llvm::join(lines, "\n")) + "</pre>";
    for (const std::string& remark : section.remarks)
      out += "<p>" + escapeMarkup(remark) + "</p>";
    out += "</div>\n";
  }
  return out;
}

} // namespace anoa::report
