// What `%layout` adds to a grammar's patterns, and which tokens it takes for brackets. The runtime
// does the rest (rt/scan/layout.h).
#pragma once

#include "anoa/Grammar/Grammar.h"

namespace anoa {

/// What messages call it, unless the spec says otherwise.
llvm::StringRef describeLineToken(const LineTokens& tokens, TokenId token);

/// Makes a token of each line end. It must be the first pattern, so that it wins ties.
Pattern lineEndPattern(TokenId newline, Span span);

/// A `%skip` of `regex` that leaves the line ends which it would take alone or with blanks only:
/// `\s+|#.*` becomes `[ \t\v\f]+|#.*`, and `\\\n` stays.
RegexRef leavingLineEnds(const RegexRef& regex);

/// The tokens between which a line end is no token.
struct LayoutBrackets {
  TokenSet openers;
  TokenSet closers;
};

/// Those that are one of `( [ {` or `) ] }`. Also one that ends in an opening bracket and pushes a
/// mode, like `${`, and one that begins with a closing bracket and pops.
LayoutBrackets findLayoutBrackets(const Grammar& grammar);

} // namespace anoa
