// The dependences between attributes, for a page that shows them alternative by alternative.
#pragma once

#include "anoa/Course/Document.h"
#include "anoa/Semantics/AttributeClass.h"

namespace anoa::course {

/// Its title is the alternative: `S : List '*' Factor`.
AttributeDiagram attributeDiagram(const Grammar& grammar, const DependenceGraph& graph);

/// A sentence: `The grammar is L-attributed.`
std::string describeClass(const AttributeAnalysis& analysis);

} // namespace anoa::course
