// From a grammar file to generated sources in memory, as `gen` and `run` need them.
#pragma once

#include "CompileFlags.h"
#include "common/Console.h"

namespace anoa {

struct Generation {
  ExitStatus status = Success;
  /// Empty after an error.
  std::vector<OutputFile> files;
};

/// Prints the messages about the grammar.
Generation generateFrom(llvm::StringRef path, const CompileFlags& flags,
                        const GenerateOptions& options);

/// Writes `files` under `directory`, all or none, and never over a file of the user's.
ExitStatus writeUnder(llvm::StringRef directory, std::vector<OutputFile> files,
                      const std::string& grammarPath);

} // namespace anoa
