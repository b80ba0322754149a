// Which tokens open and close each other. Spellings and modes suggest pairs, and the grammar
// confirms them: every sentence must close just what it opens.
#pragma once

#include "anoa/Grammar/Net.h"

namespace anoa {

/// By token: the one that closes it, if it opens anything. Several may share a closer, as `if` and
/// `do` share `end`. The quote that enters and leaves a mode is its own closer.
using Closers = IdVector<TokenId, TokenId>;

struct Brackets {
  Closers closers;
  /// The openers that a rule repeats right after their closer, as in `end if`.
  TokenSet tags;
};

Brackets findBrackets(const Grammar& grammar, const Net& net);

} // namespace anoa
