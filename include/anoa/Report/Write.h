// A document of the course in each format that has a file of its own.
#pragma once

#include "anoa/Course/Document.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa::report {

enum class OutputFormat { Text, Json, Dot, Svg };

/// Does what `dot -Tsvg` does: takes the source of some graphs, and gives their SVG documents, one
/// after another. The caller supplies it, because a library starts no process.
using Graphviz = llvm::function_ref<llvm::Expected<std::string>(llvm::StringRef source)>;

/// Only SVG calls `graphviz`, and only SVG can fail: with the error of `graphviz`, or because the
/// graph is too large to lay out.
llvm::Expected<std::string> writeDocument(const course::Document& document, OutputFormat format,
                                          Graphviz graphviz);

} // namespace anoa::report
