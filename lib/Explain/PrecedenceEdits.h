// The precedence declarations that would settle a group of shift-reduce conflicts.
#pragma once

#include "Causes.h"
#include "EditedGrammar.h"

namespace anoa {

// Each changes `edited`, or gives false if it does not apply.

/// Ranks the operators that have no precedence as most languages do, and says so in `advice`.
bool rankOperators(const Investigation& investigation, const CauseGroup& group,
                   EditedGrammar& edited, std::string& advice);

/// Puts the alternatives to reduce below the tokens to shift.
bool preferShift(const Investigation& investigation, const CauseGroup& group,
                 EditedGrammar& edited);

/// Gives both sides of reduce-reduce conflicts a `%prec`, and `side` the higher one.
bool preferReduction(const Investigation& investigation, const CauseGroup& group, unsigned side,
                     EditedGrammar& edited);

/// As preferShift, for an alternative of the edited grammar, with which a longer one begins.
bool preferLonger(const Grammar& grammar, EditedGrammar::Beginning shorter, EditedGrammar& edited);

} // namespace anoa
