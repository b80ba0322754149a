// The writers, each in a file of its own. They read the model of Course/Document.h and know no
// construction. A new format is one more of them, and a case in writeDocument.
#pragma once

#include "anoa/Report/Write.h"

namespace anoa::report {

using course::AttributeDiagram;
using course::Cell;
using course::Document;
using course::Graph;
using course::printable;
using course::Row;
using course::Section;

std::string writeText(llvm::ArrayRef<Section> sections);
/// Elements for the body of a page.
std::string writeHtml(llvm::ArrayRef<Section> sections);
std::string writeDot(const Graph& graph);

/// An SVG document for each graph, from one call of `graphviz`. Fails if that does, or if a graph
/// is too large to be laid out in reasonable time.
llvm::Expected<std::vector<std::string>> drawGraphs(llvm::ArrayRef<Graph> graphs,
                                                    Graphviz graphviz);

/// One SVG element, with the diagrams below each other. Those with no title get no caption.
std::string drawDiagrams(llvm::ArrayRef<AttributeDiagram> diagrams);

/// The pixels of one character of a 13px monospace font, in the SVG that is drawn without Graphviz.
constexpr double CharacterWidth = 7.9;

} // namespace anoa::report
