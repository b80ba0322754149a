// All that is known of a grammar, as one HTML page that needs no other file.
#pragma once

#include "anoa/Explain/Conflicts.h"
#include "anoa/Plan/Plan.h"
#include "anoa/Report/Write.h"

namespace anoa::report {

/// What the analyses found. An optional part is missing if an error kept it from being worked out.
struct ReportSubject {
  const Sources& source;
  const Grammar& grammar;
  const SyntaxAnalysis& syntax;
  const ExplainedConflicts& conflicts;
  const std::optional<AttributeAnalysis>& attributes;
  const std::optional<ParserPlan>& plan;
  std::optional<SyntaxClass> syntaxClass;
};

struct ReportPage {
  std::string html;
  /// Why the page has tables where it would have pictures of automata; empty if it has them.
  std::string missingPictures;
};

/// `diagnostics` holds the messages of those analyses, and gets any further ones. The page shows
/// them all.
ReportPage writeReport(const ReportSubject& subject, Graphviz graphviz, Diagnostics& diagnostics);

} // namespace anoa::report
