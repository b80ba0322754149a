// Output is rendered to memory first, and reaches the disk whole or not at all.
#pragma once

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

#include <string>

namespace anoa {

struct OutputFile {
  std::string path;
  std::string text;
};

enum class Unchanged {
  /// Keeps the time stamp, so that a build does not recompile the file's users.
  Keep,
  /// For Makefiles that expect every output to be newer than its input.
  Rewrite
};

/// Writes all of `files` beside their targets and only then renames them into place, creating
/// directories as needed. Refuses to replace any of `inputs`.
llvm::Error writeFiles(llvm::ArrayRef<OutputFile> files, llvm::ArrayRef<std::string> inputs,
                       Unchanged unchanged = Unchanged::Keep);

} // namespace anoa
