// What `%layout` adds to a grammar's patterns, and which tokens it takes for brackets. The runtime
// does the rest (rt/scan/layout.h).
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Grammar/Net.h"

namespace anoa {

/// What messages call it, unless the spec says otherwise.
llvm::StringRef describeLineToken(const LineTokens& tokens, TokenId token);

/// Makes a token of each line end. It must be the first pattern, so that it wins ties.
Pattern lineEndPattern(TokenId newline, Span span);

/// A `%skip` of `regex` that leaves the line ends which it would take alone or with blanks only:
/// `\s+|#.*` becomes `[ \t\v\f]+|#.*`, and `\\\n` stays.
RegexRef leavingLineEnds(const RegexRef& regex);

/// For each token, the brackets that it opens less those that it closes. A line end inside brackets
/// is no token. Each of `( [ {` and `) ] }` counts, also within a token that changes the mode.
/// Within any other, such as `$(` or `|]`, it counts if the rules always give that token a partner.
IdVector<TokenId, int> findLayoutBrackets(const Grammar& grammar, const Net& net);

} // namespace anoa
