// Writes the patterns that cures are made of.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Sources.h"

#include <optional>
#include <string>

namespace anoa::traps {

/// `\.`, `\d` or `[^"\\]`. Nothing for a set that has only some of the letters beyond ASCII.
std::optional<std::string> spellLetters(const Grammar& grammar, const LetterSet& letters);

/// Two patterns that share the texts of one. Either may be empty.
struct SplitPattern {
  std::string endingInSign;
  std::string others;
};

/// `\d+\.\d*` at `.` gives `\d+\.` and `\d+\.\d+`. Nothing if they would be hard to read.
std::optional<SplitPattern> splitByLastSign(const Grammar& grammar, const Sources& sources,
                                            const RegexRef& regex, char sign);

} // namespace anoa::traps
