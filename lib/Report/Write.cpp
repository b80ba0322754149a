#include "anoa/Report/Write.h"

#include "Formats.h"

#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/raw_ostream.h"

namespace anoa::report {
namespace {

std::string writeJson(const Document& document) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream out(stream);
  out.object([&] { document.json(out); });
  return text + '\n';
}

llvm::Expected<std::string> writeSvg(const Document& document, Graphviz graphviz) {
  if (std::vector<AttributeDiagram> diagrams = document.diagrams(); !diagrams.empty())
    return drawDiagrams(diagrams);
  llvm::Expected<std::vector<std::string>> pictures = drawGraphs(document.graph(), graphviz);
  if (!pictures)
    return pictures.takeError();
  return std::move(pictures->front());
}

} // namespace

llvm::Expected<std::string> writeDocument(const Document& document, OutputFormat format,
                                          Graphviz graphviz) {
  switch (format) {
  case OutputFormat::Text: return writeText(document.sections());
  case OutputFormat::Json: return writeJson(document);
  case OutputFormat::Dot: return writeDot(document.graph());
  case OutputFormat::Svg: return writeSvg(document, graphviz);
  }
  llvm_unreachable("every format has a writer");
}

} // namespace anoa::report
