// From a grammar file to generated sources in memory, as `gen` and `run` need them.
#pragma once

#include "CompileFlags.h"
#include "common/Console.h"

namespace anoa {

struct Generation {
  ExitStatus status = Success;
  /// Empty after an error.
  std::vector<OutputFile> files;
  /// The grammar's file, and those that it names.
  std::vector<std::string> inputs;
};

/// Prints the messages about the grammar.
Generation generateFrom(llvm::StringRef path, const CompileFlags& flags,
                        const GenerateOptions& options);

std::vector<OutputFile> placeUnder(llvm::StringRef directory, std::vector<OutputFile> files);

/// Writes all or none of `files`, of which the first two are the parser's own, and never over a
/// file of the user's.
ExitStatus writeGenerated(llvm::ArrayRef<OutputFile> files, llvm::ArrayRef<std::string> inputs);

} // namespace anoa
