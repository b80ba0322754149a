// The pipeline as a function: sources and plain options in, all that is known of them out.
//
//   Compilation sums = compile(Sources("sums.anoa", "sum : 'n' % '+' ;"), {});
//   if (sums.plan)
//     files = generate(sums, {.withMain = true});
//
// Nothing here prints or touches the disk. A further file comes through the caller's FileLoader.
#pragma once

#include "anoa/CodeGen/Generate.h"
#include "anoa/Explain/Conflicts.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Plan/Plan.h"
#include "anoa/Reader/Course.h"
#include "anoa/Reader/FlexScanner.h"

namespace anoa {

enum class Purpose {
  /// Gives a Bison file a scanner, in which each token is written as its name.
  Generate,
  /// Also explains the conflicts that are expected, warns of traps, and classifies the syntax.
  Explain,
  /// As Explain, and says why the evaluation is not faster. Takes Flex files too.
  Check
};

struct CompileOptions {
  Purpose purpose = Purpose::Generate;
  CourseReading course = CourseReading::NotAsked;
  ParserKind parser = ParserKind::Auto;
  ParserStyle style = ParserStyle::Auto;
  EvaluationTime evaluate = EvaluationTime::Auto;
  /// Bounds the search for the causes of conflicts.
  size_t searchSteps = ExplainOptions::DefaultSteps;
  /// Called now and then with the steps that the search has taken.
  std::function<void(size_t)> progress;
  /// Gives the further files that the grammar names.
  FileLoader loader;
};

/// In the order of the passes. A part is missing if an error kept it from being worked out.
struct Compilation {
  Sources sources;
  Diagnostics diagnostics;

  std::optional<Grammar> grammar;
  /// A Bison file has one only for Purpose::Generate.
  std::optional<ScannerDfa> scanner;
  std::optional<SyntaxAnalysis> syntax;
  ExplainedConflicts conflicts;
  /// Only of a grammar that labels its trees.
  std::optional<TreeTypes> trees;
  std::optional<Equations> equations;
  std::optional<AttributeAnalysis> attributes;
  /// There if no earlier pass found an error.
  std::optional<ParserPlan> plan;
  /// Not for Purpose::Generate.
  std::optional<SyntaxClass> syntaxClass;

  /// Of a Flex file, which has none of the parts above.
  std::optional<FlexScanner> flexScanner;
};

/// Runs every pass up to the plan on the main file.
Compilation compile(Sources sources, const CompileOptions& options);

/// The C++ of a compilation that has a plan, and was made for Purpose::Generate.
std::vector<OutputFile> generate(const Compilation& compilation, const GenerateOptions& options);

} // namespace anoa
