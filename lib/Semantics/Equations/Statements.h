// From the text of blocks and outputs to Statements.
#pragma once

#include "anoa/Semantics/Equations.h"

#include "llvm/ADT/StringSet.h"

namespace anoa {

/// The names through which a statement reaches something that others see too.
struct SharedNames {
  explicit SharedNames(const Grammar& grammar);

  llvm::StringSet<> parameters;
  /// Those that a scanner action may depend on.
  llvm::StringSet<> scanner;
};

/// Adds the statements of a Block, OutputText or OutputLabel, and returns them in source order.
std::vector<StatementId> readStatements(const Grammar& grammar, const SharedNames& shared,
                                        RuleId rule, ExprId expr, Equations& equations,
                                        Diagnostics& diagnostics);

/// Adds the statement `target = source`, which the user did not write.
StatementId addImpliedCopy(const Grammar& grammar, VariableId target, VariableId source, Span span,
                           Equations& equations);

} // namespace anoa
