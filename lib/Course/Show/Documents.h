// The document of each construction of `show`. Those that can fail give null after an error.
#pragma once

#include "Textbook.h"

#include "anoa/Semantics/AttributeClass.h"
#include "anoa/Support/Sources.h"

namespace anoa::course {

std::unique_ptr<Document> showNet(const Grammar& grammar, Net bare);
std::unique_ptr<Document> showNetWithOutputs(const Grammar& grammar, Net bare,
                                             Diagnostics& diagnostics);
std::unique_ptr<Document> showGuides(const Grammar& grammar, Net bare);
std::unique_ptr<Document> showPilot(const Grammar& grammar, Net bare, Diagnostics& diagnostics);

enum class RuleSet { First, Follow };
std::unique_ptr<Document> showRuleSets(const Grammar& grammar, const Net& bare, RuleSet kind);
std::unique_ptr<Document> showPredictions(Textbook textbook);
std::unique_ptr<Document> showItemSets(Textbook textbook, TableKind kind, Diagnostics& diagnostics);
std::unique_ptr<Document> showClasses(const Grammar& grammar, Net bare, Diagnostics& diagnostics);

/// A parser comes with the error if only its evaluator is impossible.
std::unique_ptr<Document> showProcedures(const Grammar& grammar, Net bare, bool onlyOverTree,
                                         Diagnostics& diagnostics);
std::unique_ptr<Document> showMarkers(const Grammar& grammar, const Sources* source,
                                      Diagnostics& diagnostics);
std::unique_ptr<Document> showPda(const Grammar& grammar, const Net& bare,
                                  Diagnostics& diagnostics);

std::unique_ptr<Document> showScanner(const Grammar& grammar, Diagnostics& diagnostics);

std::unique_ptr<Document> showDependencies(const Grammar& grammar, AttributeAnalysis analysis);

/// Automata with more items than this are shown without their closures.
constexpr size_t MostShownItems = 100000;

/// A table of up to this many columns of symbols is a grid, and a wider one a list.
constexpr size_t MostGridColumns = 40;

} // namespace anoa::course
