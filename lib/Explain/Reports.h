// The text of each kind of report.
#pragma once

#include "LookaheadOffers.h"

namespace anoa {

/// The caller sets the severity and the code of its message.
struct Explanation {
  ConflictReport report;
  Message message;
};

Explanation explainLrCause(Investigation& investigation, const Wording& wording,
                           LookaheadOffers& offers, const CauseGroup& group, ParserKind requested);

/// `conflicts` are those of one state and kind.
Explanation explainEllConflicts(Investigation& investigation, const Wording& wording,
                                llvm::ArrayRef<EllConflict> conflicts);

Diagnostic explainCircularDerivation(Investigation& investigation, const Wording& wording,
                                     const CallCycle& cycle);

ExampleTree exampleTree(const Wording& wording, const Reading& reading, size_t root,
                        const std::string& heading);
std::vector<ExampleTree> exampleTrees(const Wording& wording, const Example& example,
                                      const std::array<std::string, 2>& headings);

/// For a report whose cause is unknown. If the input of `reading` has two trees all the same, makes
/// that the report's sentence and cause.
bool blameOtherAmbiguity(Investigation& investigation, const Reading& reading,
                         ConflictReport& report);

/// Why a conflict whose cause is lookahead is no ambiguity.
std::string describeLookahead(std::optional<unsigned> tokens);

} // namespace anoa
