// The precedence declarations that would settle a group of shift-reduce conflicts.
#pragma once

#include "Causes.h"
#include "Edits.h"
#include "Wording.h"

namespace anoa {

/// Each edits `edited`, and gives the lines to add or change, in the form of
/// EditedGrammar::difference. Nothing if it does not apply.
using DeclarationLines = std::optional<std::vector<std::string>>;

/// Ranks the operators that have no precedence as most languages do, and says so in `advice`.
DeclarationLines rankOperators(const Investigation& investigation, const CauseGroup& group,
                               const Wording& wording, EditedGrammar& edited, std::string& advice);

/// Puts the alternatives to reduce below the tokens to shift.
DeclarationLines preferShift(const Investigation& investigation, const CauseGroup& group,
                             const Wording& wording, EditedGrammar& edited);

/// The same for an alternative of the edited grammar, with which a longer one begins.
DeclarationLines preferLonger(const Grammar& grammar, EditedGrammar::Beginning shorter,
                              const Wording& wording, EditedGrammar& edited);

} // namespace anoa
