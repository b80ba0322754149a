#include "Workbench.h"

#include "anoa/Course/Rewrite.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Reader/Bison.h"
#include "anoa/Reader/Flex.h"
#include "anoa/StandIns/Import.h"

#include <map>

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral RewriteHelp =
    R"(Prints a .anoa spec with the same language. The steps are applied in the order given.

Examples:
  anoa rewrite sums.anoa --remove-left-recursion --factor
  anoa rewrite parser.y --scanner scanner.l -o parser.anoa
)";

/// Replaces the grammar of a Bison file with a spec that also has the tokens of its scanner.
ExitStatus addScanner(GrammarFile& file, llvm::StringRef path) {
  if (file.grammar->dialect != Grammar::Dialect::Bison)
    return cannotRun("--scanner goes with a Bison file; a spec has its own tokens");
  llvm::Expected<Sources> source = Sources::read(path);
  if (!source)
    return cannotRun(source.takeError());
  Diagnostics alreadyShown;
  Diagnostics aboutScanner;
  std::optional<BisonFile> parser =
      readBisonFile(*file.source, {.warnings = BisonWarnings()}, alreadyShown);
  std::optional<FlexFile> scanner = readFlex(*source, aboutScanner);
  file.grammar = parser && scanner
                     ? importGrammar(*parser, *scanner, file.diagnostics, aboutScanner)
                     : std::nullopt;
  file.report();
  printDiagnostics(aboutScanner, *source);
  return file.grammar ? Success : HasErrors;
}

int runRewrite(Arguments arguments) {
  using Kind = RewriteStep::Kind;
  Operand path("GRAMMAR");
  llvm::cl::list<Kind> kinds(
      llvm::cl::desc("Steps:"), llvm::cl::cat(options()),
      llvm::cl::values(
          clEnumValN(Kind::ToBnf, "bnf", "Turn groups, loops and drawn machines into rules"),
          clEnumValN(Kind::RemoveLeftRecursion, "remove-left-recursion", "Direct and indirect"),
          clEnumValN(Kind::Factor, "factor", "Let alternatives share their common prefix"),
          clEnumValN(Kind::RemoveEmpty, "remove-empty", "Remove empty alternatives"),
          clEnumValN(Kind::RemoveCopies, "remove-copy", "Remove alternatives that are one rule"),
          clEnumValN(Kind::RemoveUseless, "remove-useless", "Remove what no sentence uses")));
  llvm::cl::list<std::string> inlined("inline", llvm::cl::value_desc("RULE"),
                                      llvm::cl::desc("A step: replace each use of this rule"),
                                      llvm::cl::cat(options()));
  Flag<std::string> scanner("scanner", "Take a Bison grammar's tokens from this Flex file",
                            llvm::cl::value_desc("FILE"));
  OutputFlag output;
  if (!parseArguments(arguments, RewriteHelp))
    return CannotRun;
  std::map<unsigned, RewriteStep> steps;
  for (unsigned i = 0; i < kinds.size(); ++i)
    steps[kinds.getPosition(i)] = {kinds[i], ""};
  for (unsigned i = 0; i < inlined.size(); ++i)
    steps[inlined.getPosition(i)] = {Kind::Inline, inlined[i]};

  GrammarFile file(
      path, "", steps.empty() ? GrammarFile::Checks::All : GrammarFile::Checks::AllowUselessRules);
  if (!file.grammar)
    return file.report();
  if (ExitStatus status = scanner.isGiven() ? addScanner(file, scanner) : Success)
    return status;
  std::optional<Grammar> result =
      rewrite(*file.grammar, llvm::to_vector(llvm::make_second_range(steps)), file.diagnostics);
  if (result && result->dialect == Grammar::Dialect::Bison)
    file.diagnostics.note(result->rules[result->entries[0]].span,
                          "the actions of a Bison file are not carried over");
  if (ExitStatus status = file.report(); !result)
    return status;
  return output.write(printGrammar(*result, scanner.isGiven() ? nullptr : &*file.source),
                      {path, scanner});
}

const Command rewriteCommand("rewrite", "Transform a grammar and keep its language", runRewrite);

} // namespace
} // namespace anoa::course
