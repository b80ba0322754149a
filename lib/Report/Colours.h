// The colours of pictures, as `RRGGBB`.
#pragma once

#include "anoa/Course/Document.h"

#include "llvm/ADT/StringMap.h"

namespace anoa::report {

/// Of a conflict.
constexpr const char* MarkColour = "c62828";

/// A different one for each number, and none like MarkColour. Each can be read on white, and seen
/// on the dark page of the report.
std::string attributeColour(size_t number);

/// Numbers the names of the attributes on the nodes, in the order of the alphabet, so that all
/// trees of a grammar are coloured alike.
llvm::StringMap<size_t> numberAttributes(const course::Graph& graph);

} // namespace anoa::report
