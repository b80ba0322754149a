// How reports name the things of a grammar.
#pragma once

#include "anoa/Grammar/Grammar.h"

#include "llvm/ADT/ArrayRef.h"

namespace anoa {

/// `a, b and c`, or of a long list `a, b, c, d, e and 7 more`.
std::string listWords(llvm::ArrayRef<std::string> words);
std::string listTokens(const Grammar& grammar, llvm::ArrayRef<TokenId> tokens);

} // namespace anoa
