// The choice that the loop of a left-recursive rule makes after each operand: go on with an
// operator, or return. It depends on the variable `context`, which says who called the rule.
#pragma once

#include "../Scanner/Dispatch.h"

namespace anoa {

/// Tokens on which the loop goes on in the same way.
struct Operator {
  /// Its code may read the variable `operand`.
  Branch branch;
  /// The contexts in which the rule returns instead, and those in which the token is an error.
  std::vector<unsigned> returns;
  std::vector<unsigned> fails;
  /// The value of `operand`: the context in which to parse what follows the operator.
  unsigned operand = 0;
};

/// Operators that differ only in precedence share one branch, which looks that up in tables. A
/// branch returns by `goto done`.
std::vector<Branch> branchesOfOperators(std::vector<Operator> operators, size_t contextCount,
                                        llvm::StringRef fail);

/// Returns at once where the next byte begins no operator of this context.
void writeEarlyReturn(CodeWriter& out, llvm::ArrayRef<Operator> operators, size_t contextCount,
                      const ScannerPlanner& matchers);

} // namespace anoa
