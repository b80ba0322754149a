// The two steps that make a FollowPlan: before the functions of a descent parser are planned, and
// after.
#pragma once

#include "anoa/Plan/Descent.h"

namespace anoa {

/// Runs the parser's choices on each soft token, from each state.
FollowPlan findOutlooks(const SyntaxAnalysis& syntax, const SoftTokens& soft);

/// Gives a bit to each token that `code` asks about, and `follow` to the rules that need it.
void planFollowBits(const SyntaxAnalysis& syntax, const AttributedNet& machines,
                    const ScannerPlanner& scanner, DescentCode& code);

} // namespace anoa
