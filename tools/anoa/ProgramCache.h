// Compiles generated sources into a program, or finds the one that an earlier run compiled.
#pragma once

#include "anoa/Support/OutputFiles.h"
#include "common/Console.h"

namespace anoa {

/// Programs are kept under $XDG_CACHE_HOME/anoa until they go unused for a week. Each is named by
/// a hash of its sources, of the headers that those include, and of the compiler and its command,
/// and is renamed into place whole, so runs may overlap.
class ProgramCache {
public:
  ProgramCache() = default;
  ProgramCache(const ProgramCache&) = delete;
  ProgramCache& operator=(const ProgramCache&) = delete;
  ~ProgramCache();

  /// Sets `program` on success. The grammar's folder is searched for headers.
  ExitStatus build(llvm::ArrayRef<OutputFile> files, const std::string& grammarPath);

  /// It lasts at least as long as this object.
  std::string program;

private:
  /// Where the sources are compiled. Without a cache, the program stays there.
  std::string scratch;
};

} // namespace anoa
