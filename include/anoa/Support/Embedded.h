// Text files that the build puts into the program; see anoa_embed in lib/Targets.cmake.
#pragma once

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringRef.h"

#include <cassert>

namespace anoa {

struct EmbeddedFile {
  llvm::StringRef path;
  llvm::StringRef text;
};

inline llvm::StringRef embeddedText(llvm::ArrayRef<EmbeddedFile> files, llvm::StringRef path) {
  const auto* found = llvm::find_if(files, [&](const auto& file) { return file.path == path; });
  assert(found != files.end() && "no such file is embedded");
  return found->text;
}

} // namespace anoa
