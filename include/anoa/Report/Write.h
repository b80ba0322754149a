// A document of the course in each format that has a file of its own.
#pragma once

#include "anoa/Course/Document.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa::report {

enum class OutputFormat { Text, Json, Dot, Svg, Latex };

/// Does what `dot -TFORMAT…` does: takes the source of some graphs, and gives each in each format,
/// one after another. The caller supplies it, because a library starts no process.
using Graphviz = llvm::function_ref<llvm::Expected<std::string>(
    llvm::StringRef source, llvm::ArrayRef<llvm::StringRef> formats)>;

struct Written {
  std::string text;
  /// For the user: what the format had to leave out or to change.
  std::vector<std::string> notes;
};

/// Only SVG can fail: with the error of `graphviz`, or because the graph is too large to lay out.
/// LaTeX calls `graphviz` for an automaton, and can do without.
llvm::Expected<Written> writeDocument(const course::Document& document, OutputFormat format,
                                      Graphviz graphviz);

} // namespace anoa::report
