// ANTLR 4 grammars, read as the spec that means the same.
//
//   Parser      one file into its syntax, without the target code
//   Read        a grammar, its imports and its lexer into one list of definitions
//   Patterns    each lexer rule as a pattern, whose text comes from PatternText
//   Tokens      those patterns and their commands into the grammar's scanner
//   Rules       parser rules into the grammar's rules
#pragma once

#include "../Files.h"
#include "anoa/Grammar/Grammar.h"

namespace anoa::antlr {

/// Reads and checks the main file. Gives nothing after an error.
std::optional<Grammar> readAntlrGrammar(GrammarFiles& files, Diagnostics& diagnostics);

} // namespace anoa::antlr
