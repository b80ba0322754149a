// The text of each kind of report.
#pragma once

#include "Causes.h"
#include "Wording.h"

namespace anoa {

/// The caller sets the severity and the code of its message.
struct Explanation {
  ConflictReport report;
  Message message;
};

Explanation explainLrCause(Investigation& investigation, const Wording& wording,
                           const CauseGroup& group, ParserKind requested);

/// `conflicts` are those of one state and kind.
Explanation explainEllConflicts(Investigation& investigation, const Wording& wording,
                                llvm::ArrayRef<EllConflict> conflicts);

Diagnostic explainCircularDerivation(Investigation& investigation, const Wording& wording,
                                     const CallCycle& cycle);

std::vector<ExampleTree> exampleTrees(const Wording& wording, const Example& example,
                                      const std::array<std::string, 2>& headings);

/// Why a conflict whose cause is lookahead is no ambiguity.
std::string describeLookahead(std::optional<unsigned> tokens);

} // namespace anoa
