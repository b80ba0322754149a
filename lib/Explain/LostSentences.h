// A sentence that a remedy takes from the grammar.
//
// Such a sentence runs into one of the conflicts that the remedy removes. So the search goes on
// from each side of those with more and more tokens, and tries the shortest input around them.
#pragma once

#include "Causes.h"

namespace anoa {

/// `edited` has the tokens and rules of the grammar under their ids. Nothing if none was found.
std::optional<Reading> findLostSentence(Investigation& investigation, const CauseGroup& group,
                                        const SyntaxAnalysis& edited);

} // namespace anoa
