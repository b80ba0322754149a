// The transformations of productions. They may leave useless rules behind. Those that can multiply
// productions give false, and leave `bnf` in no useful state, once it passes MostRewrittenSymbols.
#pragma once

#include "Bnf.h"

namespace anoa::course {

constexpr size_t MostRewrittenSymbols = 1000000;

/// An entry rule keeps the empty sentence; if rules use it, a new entry rule takes that over.
bool removeEmptyRules(Bnf& bnf);
bool removeCopyRules(Bnf& bnf);

/// Paull's algorithm, on the rules of each left-recursive group in the order of the file. It needs
/// empty and copy rules removed first only if they hide the recursion; isLeftRecursive tells.
bool removeLeftRecursion(Bnf& bnf);
bool isLeftRecursive(const Bnf& bnf);

/// Alternatives that begin alike share their longest common prefix.
void factor(Bnf& bnf);

/// These need a grammar with no empty rules; the first with no copy rules, and the second with no
/// left recursion.
/// `grammar` names the tokens.
void toChomskyForm(Bnf& bnf, const Grammar& grammar);
bool toGreibachForm(Bnf& bnf, const Grammar& grammar);

/// Replaces each use of `rule` in other rules by its alternatives.
bool inlineRule(Bnf& bnf, RuleId rule);

} // namespace anoa::course
