// The steps that `check`, `gen` and `run` share, from a grammar file to all that is known of it.
#pragma once

#include "anoa/Explain/Conflicts.h"
#include "anoa/Grammar/Scanner.h"

#include "llvm/Support/CommandLine.h"

namespace anoa {

/// `--parser` and `--search-steps`. Declare it, like any option, before the arguments are parsed.
struct AnalysisFlags {
  explicit AnalysisFlags(llvm::cl::OptionCategory& category);

  llvm::cl::opt<ParserKind> parser;
  llvm::cl::opt<size_t> searchSteps;
};

/// A part is missing if an error kept it from being worked out.
struct Analysis {
  Diagnostics diagnostics;
  std::optional<Grammar> grammar;
  /// A Bison file has none.
  std::optional<ScannerDfa> scanner;
  std::optional<Syntax> syntax;
  std::vector<ConflictReport> conflicts;
};

enum class Explain { Unexpected, Everything };

/// Prints nothing but its progress, on a terminal.
Analysis analyze(const SourceFile& source, const AnalysisFlags& flags,
                 Explain explain = Explain::Unexpected);

} // namespace anoa
