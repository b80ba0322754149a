// What the soft tokens of a scanner hide.
#pragma once

#include "anoa/Automata/PatternList.h"
#include "anoa/Grammar/Scanner.h"

namespace anoa {

/// Of the patterns that match a text, best first, those that some context leaves it to: the soft
/// and conditional ones at the front, and the first other. `ids` turns the numbers in `matches`
/// into patterns.
std::vector<PatternId> contenders(const Grammar& grammar, llvm::ArrayRef<PatternId> ids,
                                  llvm::ArrayRef<uint32_t> matches);

/// `automaton` is that of all patterns. Gives nothing if the scanner gets too large.
std::optional<SoftTokens> studySoftTokens(const Grammar& grammar, llvm::ArrayRef<PatternId> ids,
                                          const PatternDfa& automaton);

/// Under `%layout`, the tokens of lines come before the parser is asked. So it must not depend on
/// the answer whether a line ends, or has a token.
void checkSoftTokensInLines(const Grammar& grammar, const SoftTokens& soft,
                            Diagnostics& diagnostics);

} // namespace anoa
