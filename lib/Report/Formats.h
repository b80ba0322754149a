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
/// The sections are set below the graph, with ruled tables.
std::string writeDot(const Graph& graph, llvm::ArrayRef<Section> below = {});
Written writeLatex(const Document& document, Graphviz graphviz);

/// An SVG document for each graph, from one call of `graphviz`. Fails if that does, or if a graph
/// is too large to be laid out in reasonable time.
llvm::Expected<std::vector<std::string>> drawGraphs(llvm::ArrayRef<Graph> graphs, Graphviz graphviz,
                                                    llvm::ArrayRef<Section> below = {});

/// One SVG element, with the diagrams below each other. Those with no title get no caption.
std::string drawDiagrams(llvm::ArrayRef<AttributeDiagram> diagrams,
                         llvm::ArrayRef<Section> below = {});

/// The columns of the table that have any text.
std::vector<size_t> usedColumns(const Section& section);
/// With its clashes.
Cell labelOf(const Graph::Node& node);
Cell labelOf(const Graph::Edge& edge);
/// `↑ value = 3`, or with `↓` if it is inherited.
std::string attributeLine(const Graph::Attribute& attribute);
/// None for black.
std::optional<std::string> edgeColour(const Graph& graph, const Graph::Edge& edge);

/// In DOT, this word joiner begins each part of a line that goes on in another font.
constexpr llvm::StringLiteral RunJoiner = "&#8288;";

/// A label in a graph is broken into lines of this length.
constexpr size_t LabelColumns = 44;

/// The pixels of one character of a 13px monospace font, in the SVG that is drawn without Graphviz.
constexpr double CharacterWidth = 7.9;

} // namespace anoa::report
