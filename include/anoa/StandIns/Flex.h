// Scanners with Flex's interface: C89 that also compiles as C++, or the class yyFlexLexer.
//
// yylex has a fast path, as direct code unless the automaton is large, for a token that lies within
// the buffer and needs no backing up. Anything else is matched again from its start by a routine
// on tables, which alone reads input, and which keeps scanning linear for patterns that back up.
#pragma once

#include "anoa/Reader/FlexScanner.h"
#include "anoa/Support/Sources.h"

namespace anoa {

/// `path` is the name of the output, for #line.
std::string writeFlexSource(const FlexFile& file, const FlexScanner& scanner, const Sources& source,
                            llvm::StringRef path);
std::string writeFlexHeader(const FlexFile& file, const Sources& source, llvm::StringRef path);

} // namespace anoa
