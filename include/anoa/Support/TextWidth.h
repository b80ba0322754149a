// How wide text is, for aligning columns.
#pragma once

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Unicode.h"

namespace anoa {

/// In terminal columns. Text that is not printable UTF-8 counts one for each byte.
inline size_t displayWidth(llvm::StringRef text) {
  int width = llvm::sys::unicode::columnWidthUTF8(text);
  return width < 0 ? text.size() : static_cast<size_t>(width);
}

} // namespace anoa
