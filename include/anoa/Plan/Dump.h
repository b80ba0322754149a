// A plan as plain text, for `anoa show plan` and for tests.
#pragma once

#include "anoa/Plan/Plan.h"

namespace anoa {

/// The plan has its code.
std::string dump(const Grammar& grammar, const SyntaxAnalysis& syntax, const Equations& equations,
                 const ParserPlan& plan);

/// `'+' '-' NUM`.
std::string listTokens(const Grammar& grammar, const TokenSet& tokens);

/// What a left-recursive rule does with each operator in one of its contexts:
/// `goes on with '*'; returns before '+'`.
std::string describeContext(const Grammar& grammar, const OperatorLoop& loop, unsigned context);

} // namespace anoa
