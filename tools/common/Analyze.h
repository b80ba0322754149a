// The steps that `check`, `gen` and `run` share, from a grammar file to all that is known of it.
#pragma once

#include "anoa/Explain/Conflicts.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Plan/Plan.h"

#include "llvm/Support/CommandLine.h"

namespace anoa {

/// Declare it, like any option, before the arguments are parsed.
struct AnalysisFlags {
  explicit AnalysisFlags(llvm::cl::OptionCategory& category);

  /// False after reporting flags that contradict each other.
  bool areConsistent() const;

  llvm::cl::opt<ParserKind> parser;
  llvm::cl::opt<ParserStyle> style;
  llvm::cl::opt<EvaluationTime> evaluate;
  llvm::cl::opt<size_t> searchSteps;
};

/// A part is missing if an error kept it from being worked out.
struct Analysis {
  Diagnostics diagnostics;
  std::optional<Grammar> grammar;
  /// A Bison file has one only when a parser is to be generated.
  std::optional<ScannerDfa> scanner;
  std::optional<SyntaxAnalysis> syntax;
  std::vector<ConflictReport> conflicts;
  std::optional<Equations> equations;
  std::optional<AttributeAnalysis> attributes;
  /// There exactly if there is no error.
  std::optional<ParserPlan> plan;
};

/// Checking also explains the conflicts that are expected.
enum class Purpose { Checking, Generating };

/// Prints nothing but its progress, on a terminal.
Analysis analyze(const Sources& source, const AnalysisFlags& flags, Purpose purpose);

} // namespace anoa
