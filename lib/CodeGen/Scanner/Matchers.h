// The generated `struct Matchers`: a function for each set of tokens that the parser looks for
// somewhere, and `skip`, which passes blanks and comments.
#pragma once

#include "../Names.h"
#include "ByteTests.h"
#include "anoa/Plan/Scanner.h"

namespace anoa {

/// Of the constant that `Hit::kind` has for `token`: `kind_NUM`.
std::string kindName(const Names& names, TokenId token);

/// Of the member `Hit NAME(Ptr p)`: `match_2_NUM`.
std::string matcherName(const ScannerPlan& plan, MatcherId id);

/// Declares those constants too. Needs `tables` and the names of anoa::rt. The plan's `wholeTokens`
/// are `token_of_byte` there.
void writeMatchers(CodeWriter& out, const Grammar& grammar, const Names& names,
                   const ScannerPlan& plan);

} // namespace anoa
