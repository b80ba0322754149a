// The pieces of the page. Each function escapes what it is given, and gives HTML.
#pragma once

#include "../Formats.h"

#include "anoa/Course/SymbolNames.h"
#include "anoa/Explain/Conflicts.h"
#include "anoa/Support/Escapes.h"

namespace anoa::report {

using course::conflictName;
using course::JsonEnd;
using course::SymbolNames;

/// A link to the rule's diagram, or the name of a token.
std::string symbolHtml(const SymbolNames& names, Symbol symbol);

/// An inline SVG, with links to the rules that it names. The rule must not be drawn.
std::string railroadDiagram(const Grammar& grammar, const SymbolNames& names, RuleId rule);

/// An inline SVG.
std::string treePicture(const ExampleTree& tree);

/// A paragraph of links, or nothing.
std::string conflictedStatesHtml(const LrAutomaton& automaton);

/// A card for each state, and the sets that they name.
std::string automatonHtml(const Grammar& grammar, const SyntaxAnalysis& syntax);

} // namespace anoa::report
