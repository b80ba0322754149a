// From a plan to the files that `anoa gen` writes.
#pragma once

#include "anoa/Grammar/Scanner.h"
#include "anoa/Plan/Plan.h"
#include "anoa/Support/OutputFiles.h"
#include "anoa/Support/Sources.h"
#include "anoa/Trees/TreeTypes.h"

namespace anoa {

struct GenerateOptions {
  bool withMain = false;
  /// With a `main` and a plan that uses a tree: it prints no results, but records the tree
  /// with its attribute values for `anoa run`.
  bool decoratesTree = false;
  /// Also gives the runtime headers that the parser needs, under anoa/.
  bool withRuntime = true;
};

/// All that is known of a grammar without errors.
struct GeneratorInput {
  const Sources& file;
  const Grammar& grammar;
  const ScannerDfa& scanner;
  const SyntaxAnalysis& syntax;
  const Equations& equations;
  const ParserPlan& plan;
  /// Null unless the grammar labels its trees.
  const TreeTypes* trees = nullptr;
};

/// The C++ namespace of a grammar's parser.
std::string namespaceOf(llvm::StringRef grammarName);

/// Whether `text` is a NAME.h or NAME.cpp that anoa wrote.
bool isGenerated(llvm::StringRef text);

/// NAME.h and NAME.cpp come first. Paths are relative to the output directory.
std::vector<OutputFile> generateParser(const GeneratorInput& input, const GenerateOptions& options);

} // namespace anoa
