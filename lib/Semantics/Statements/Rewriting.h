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

#include "Usage.h"

namespace anoa {

inline Fragment codeFragment(std::string text) {
  return {Fragment::Kind::Code, 0, std::move(text)};
}
inline Fragment valueFragment(unsigned access, std::string spelling = "") {
  return {Fragment::Kind::Value, access, std::move(spelling)};
}

/// For Statement::fragments.
std::vector<Fragment> rewriteStatement(const StatementTokens& tokens, const Mentions& mentions,
                                       llvm::ArrayRef<PlainAssignment> assignments);

/// For Statement::written.
std::vector<Fragment> quoteStatement(const StatementTokens& tokens, const Mentions& mentions);

} // namespace anoa
