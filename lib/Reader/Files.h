// The further files that a grammar names: a spec's %include, and ANTLR's imports and lexer.
#pragma once

#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa {

class GrammarFiles {
public:
  /// With no loader, only the files that `sources` has can be found.
  GrammarFiles(Sources& sources, FileLoader loader) : sources(sources), loader(std::move(loader)) {}

  /// The file at `path`, which is relative to the file that names it at `place`. A file is loaded
  /// once. None after an error.
  FileId find(llvm::StringRef path, Span place, Diagnostics& diagnostics);

  Sources& sources;

private:
  FileLoader loader;
};

} // namespace anoa
