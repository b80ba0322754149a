// The C++ that is generated for a statement: the user's text, with edits at some tokens.
//
//   check($x.v > 0, "no");
//
// becomes the following, where <0> and <1> are the holes for its accesses:
//
//   do { if (!(<1> > 0)) { anoa_error(anoa_span(<0>), "no"); } } while (false);
//
// No edit adds a line, so a compiler's messages keep the lines of the spec.
#pragma once

#include "Moves.h"
#include "TokenEditor.h"

namespace anoa {

/// Fills the `fragments` and `tests` of `statement`, and adds to its `prelude`.
void rewriteStatement(const Surroundings& surroundings, const StatementTokens& tokens,
                      const Mentions& mentions, llvm::ArrayRef<PlainAssignment> assignments,
                      const Moves& moves, Statement& statement);

/// For Statement::written.
Fragments quoteStatement(const StatementTokens& tokens, const Mentions& mentions);

} // namespace anoa
