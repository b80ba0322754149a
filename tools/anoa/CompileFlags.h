// The flags of the commands that run the whole pipeline.
#pragma once

#include "CourseFlag.h"

#include "anoa/Driver/Compilation.h"

#include "llvm/Support/CommandLine.h"

namespace anoa {

/// Declare it, like any option, before the arguments are parsed.
struct CompileFlags {
  explicit CompileFlags(llvm::cl::OptionCategory& category);

  /// False after reporting flags that contradict each other.
  bool areConsistent() const;
  /// Any that concerns the parser, which `course` does not.
  bool areGiven() const;

  CourseFlag course;
  llvm::cl::opt<ParserKind> parser;
  llvm::cl::opt<ParserStyle> style;
  llvm::cl::opt<EvaluationTime> evaluate;
  llvm::cl::opt<size_t> searchSteps;
};

/// Fails if the file cannot be read. Prints nothing but its progress, on a terminal.
llvm::Expected<Compilation> compileFile(llvm::StringRef path, const CompileFlags& flags,
                                        Purpose purpose);

} // namespace anoa
