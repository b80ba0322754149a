// Any bytes, made fit for the formats that reports are written in.
#pragma once

#include "llvm/ADT/StringRef.h"

#include <string>

namespace anoa {

/// `text` as the content or a double-quoted attribute of an HTML or XML element. Unlike
/// llvm::printHTMLEscaped it keeps the apostrophes of literals, as Bison's XML does.
std::string escapeMarkup(llvm::StringRef text);

/// With U+FFFD for what is not UTF-8. Grammars in Latin-1 are not rare.
std::string validUtf8(llvm::StringRef bytes);

} // namespace anoa
