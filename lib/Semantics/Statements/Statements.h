// From C++ to a Statement.
//
//   require($d.v != 0, "zero");
//
// goes through these steps, each in a file of its own:
//
//   Mentions       finds and resolves what is not plain C++: `require(...)` and `$d.v`
//   Usage          says what the language makes of that: $d.v is read, and evaluation may stop
//   Opacity        says whether its tokens prove that it does nothing else
//   Loans          says what it may do to each value, and where it may leave an address
//   OutsideState   finds the variables from outside that it can reach
//   Moves          finds the reads that may move
//   Rewriting      gives the C++ to generate, with a hole for each variable
//
// Only the first reports errors. Blocks.h cuts a block into statements.
#pragma once

#include "Mentions.h"
#include "OutsideState.h"

namespace anoa {

StatementId addCppStatement(RuleId rule, ExprId block, const StatementTokens& tokens,
                            const Mentions& mentions, const OutsideState& outside,
                            Equations& equations);

/// Adds the statement of an OutputText or OutputLabel. None after an error.
StatementId addOutput(const Grammar& grammar, RuleId rule, ExprId output, Equations& equations,
                      Diagnostics& diagnostics);

/// Adds the statement that destroys a shared local.
StatementId addEndOfLocal(VariableId local, bool isOpaque, Equations& equations);

/// Adds the statement `target = source`, which the user did not write.
StatementId addImpliedCopy(const Grammar& grammar, VariableId target, VariableId source, Span span,
                           Fragment::Form form, Equations& equations);

/// Adds the statement that defines a collection, as empty.
StatementId addStartOfCollection(const Grammar& grammar, VariableId collection,
                                 Equations& equations);

/// Adds the statement that puts what it takes of `value` into a collection.
StatementId addToCollection(const Grammar& grammar, VariableId collection, VariableId value,
                            Equations& equations);

/// Makes the last reads of one access spare their value.
void spareAccess(Statement& statement, unsigned access);

} // namespace anoa
