// All the tokens of a text, for what cannot ask the scanner for them one by one.
#pragma once

#include "anoa/rt/recover/window.h"

#include "llvm/ADT/StringRef.h"

#include <vector>

namespace anoa::course {

/// Up to and with the end token. No action runs, and all tokens compete.
std::vector<rt::Lexeme> scanAll(const rt::ScannerTables& tables, llvm::StringRef text);

/// The tokens of `text` as `parser` takes them. From one that it refuses on, all tokens compete.
std::vector<rt::Lexeme> scanInContext(const rt::CommonTables& tables, rt::Recognizer& parser,
                                      llvm::StringRef text);

} // namespace anoa::course
