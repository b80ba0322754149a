// The text of one lexer rule's pattern.
#pragma once

#include "Patterns.h"

namespace anoa::antlr {

/// Fills in the `text`, `flags` and `uses` of `rule`, whose names are all defined.
void writePatternText(LexerRule& rule, const LexerRules& rules, Diagnostics& diagnostics);

/// As it stands between slashes.
std::string escapeForPattern(llvm::StringRef literal);

} // namespace anoa::antlr
