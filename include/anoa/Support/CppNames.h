// The user's names and texts, as C++ accepts them.
#pragma once

#include "llvm/ADT/StringRef.h"

#include <string>

namespace anoa {

bool isCppKeyword(llvm::StringRef name);

/// `name` with `_` for each odd character, and a trailing one if C++ would still reject it: a
/// keyword, or a macro of the standard library or the compiler.
std::string cppIdentifier(llvm::StringRef name);

/// A C or C++ string literal for any bytes.
std::string quoteForCpp(llvm::StringRef text);

} // namespace anoa
