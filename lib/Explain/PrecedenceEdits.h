// The precedence declarations that would settle a group of shift-reduce conflicts.
#pragma once

#include "Causes.h"
#include "Edits.h"
#include "Wording.h"

namespace anoa {

/// Each edits `edited`, and gives the lines to add or change, in the form of
/// EditedGrammar::difference. Nothing if it does not apply.
using DeclarationLines = std::optional<std::vector<std::string>>;

/// Ranks the operators that have no precedence as most languages do.
DeclarationLines rankOperators(const Investigation& investigation, const CauseGroup& group,
                               const Wording& wording, EditedGrammar& edited);

/// Puts the alternatives to reduce below the tokens to shift.
DeclarationLines preferShift(const Investigation& investigation, const CauseGroup& group,
                             const Wording& wording, EditedGrammar& edited);

/// In lower case, the text of a literal, or else the last word of the token's name.
std::string spellingOf(const Token& token);

} // namespace anoa
