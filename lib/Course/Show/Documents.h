// The parts of `show`, which the report also uses. Those that can fail give null after an error.
#pragma once

#include "Textbook.h"

#include "anoa/Semantics/AttributeClass.h"

namespace anoa::course {

std::unique_ptr<Document> showNet(const Grammar& grammar, Net bare);
std::unique_ptr<Document> showGuides(const Grammar& grammar, Net bare);
std::unique_ptr<Document> showPilot(const Grammar& grammar, Net bare, Diagnostics& diagnostics);
/// One machine, as a table and as a picture with no frame.
Section describeMachine(const Net& net, const SymbolNames& names, RuleId rule);
Graph machineGraph(const Net& net, const SymbolNames& names, RuleId rule);

enum class RuleSet { First, Follow };
std::unique_ptr<Document> showRuleSets(const Grammar& grammar, const Net& bare, RuleSet kind);
std::unique_ptr<Document> showPredictions(Textbook textbook);
std::unique_ptr<Document> showItemSets(Textbook textbook, TableKind kind, Diagnostics& diagnostics);

std::unique_ptr<Document> showScanner(const Grammar& grammar, Diagnostics& diagnostics);

std::unique_ptr<Document> showDependencies(const Grammar& grammar, AttributeAnalysis analysis);
/// `S : List '*' Factor`.
std::string alternativeName(const Grammar& grammar, const DependenceGraph& graph);
/// A sentence.
std::string describeClass(const AttributeAnalysis& analysis);
/// An SVG element. Implied copies are dashed.
std::string dependencePicture(const Grammar& grammar, llvm::ArrayRef<DependenceGraph> graphs,
                              bool areTitled);

/// The pixels of one character of a 13px monospace font, in the SVG that is drawn without Graphviz.
constexpr double CharacterWidth = 7.9;

/// Automata with more items than this are shown without their closures.
constexpr size_t MostShownItems = 100000;

/// A table of up to this many columns of symbols is a grid, and a wider one a list.
constexpr size_t MostGridColumns = 40;

/// `shift-reduce`, `reduce-reduce` or `convergence`.
const char* conflictName(LrConflict::Kind kind);

} // namespace anoa::course
