#include "anoa/Report/Write.h"

#include "Formats.h"

#include "anoa/Support/Format.h"

#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/raw_ostream.h"

namespace anoa::report {
namespace {

/// Graphviz takes seconds for more, and the picture would be lost above them.
constexpr size_t MostCellsBelow = 5000;

std::string writeJson(const Document& document) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream out(stream);
  out.object([&] { document.json(out); });
  return text + '\n';
}

size_t countCells(const Section& section) {
  size_t count = section.verbatim.size() + section.derivation.size() + section.remarks.size();
  for (const Row& row : section.rows)
    count += row.size();
  return count;
}

/// What goes below the document's picture: all that the picture does not show. A part that is too
/// large is only named, there and in `notes`.
std::vector<Section> undrawnSections(const Document& document, std::vector<std::string>& notes) {
  std::vector<Section> result;
  size_t cells = 0;
  for (Section& section : document.sections()) {
    if (section.isDrawn && section.remarks.empty())
      continue;
    if (section.isDrawn) {
      section = {.title = section.title, .remarks = section.remarks};
    } else if (cells + countCells(section) > MostCellsBelow) {
      notes.push_back(fmt::format("{} is too large to go with the picture; --format=text has it",
                                  section.title.empty() ? "a part" : '"' + section.title + '"'));
      section = {.title = section.title, .remarks = {"Left out for its size."}};
    } else {
      cells += countCells(section);
    }
    result.push_back(std::move(section));
  }
  return result;
}

llvm::Expected<Written> writePicture(const Document& document, OutputFormat format,
                                     Graphviz graphviz) {
  Written result;
  if (format == OutputFormat::Svg) {
    if (std::vector<AttributeDiagram> diagrams = document.diagrams(); !diagrams.empty()) {
      result.text = drawDiagrams(diagrams, undrawnSections(document, result.notes));
      return result;
    }
  }
  Graph graph = document.graph();
  std::vector<Section> below =
      graph.nodes.empty() ? document.sections() : undrawnSections(document, result.notes);
  if (format == OutputFormat::Dot) {
    result.text = writeDot(graph, below);
    return result;
  }
  llvm::Expected<std::vector<std::string>> pictures = drawGraphs(graph, graphviz, below);
  if (!pictures)
    return pictures.takeError();
  result.text = std::move(pictures->front());
  return result;
}

} // namespace

llvm::Expected<Written> writeDocument(const Document& document, OutputFormat format,
                                      Graphviz graphviz) {
  switch (format) {
  case OutputFormat::Text: return Written{writeText(document.sections())};
  case OutputFormat::Json: return Written{writeJson(document)};
  case OutputFormat::Dot:
  case OutputFormat::Svg: return writePicture(document, format, graphviz);
  case OutputFormat::Latex: return writeLatex(document, graphviz);
  }
  llvm_unreachable("every format has a writer");
}

} // namespace anoa::report
