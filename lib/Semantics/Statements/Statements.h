// From the text of blocks and outputs to Statements.
//
//   { require($d.v != 0, "zero"); $$.v /= $d.v; }
//
// goes through four steps, each in a file of its own:
//
//   CppStatements   cuts the block into statements: here two
//   Mentions        finds and resolves what is not plain C++: `require(...)`, `$d.v` and `$$.v`
//   Usage           says what that means: $d.v is read, $$.v is updated, the first may stop
//   Rewriting       gives the C++ to generate, with a hole for each variable
//
// Only the first two report errors, and only Usage guesses at what C++ does.
#pragma once

#include "SharedNames.h"
#include "anoa/Semantics/Equations.h"

namespace anoa {

/// Adds the statements of a Block, OutputText or OutputLabel, and returns them in source order.
std::vector<StatementId> readStatements(const Grammar& grammar, const SharedNames& shared,
                                        RuleId rule, ExprId expr, Equations& equations,
                                        Diagnostics& diagnostics);

/// Adds the statement `target = source`, which the user did not write.
StatementId addImpliedCopy(const Grammar& grammar, VariableId target, VariableId source, Span span,
                           Equations& equations);

} // namespace anoa
