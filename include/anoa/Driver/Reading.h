// The front of the pipeline alone, for commands that work on a grammar and generate no parser.
#pragma once

#include "anoa/Reader/Reader.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa {

struct SourceGrammar {
  Sources sources;
  Diagnostics diagnostics;
  /// None after an error.
  std::optional<Grammar> grammar;
};

/// Reads the main file, as readGrammar does.
SourceGrammar readSources(Sources sources, GrammarChecks checks = GrammarChecks::All,
                          CourseReading course = CourseReading::NotAsked,
                          const FileLoader& loader = nullptr);

/// Makes `rule` the first entry rule. Fails if the grammar has no such rule.
llvm::Error startFrom(SourceGrammar& read, llvm::StringRef rule);

/// Adds the Flex file at `path` to the sources, and replaces the grammar of a Bison file by a spec
/// that also has that scanner's tokens. Fails if the file cannot be loaded or the grammar is a
/// spec; what is wrong within the files goes to the diagnostics.
llvm::Error importScanner(SourceGrammar& read, llvm::StringRef path, const FileLoader& loader);

} // namespace anoa
