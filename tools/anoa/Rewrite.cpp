#include "GrammarFile.h"
#include "OutputFlags.h"

#include "anoa/Course/Rewrite.h"
#include "anoa/Grammar/Print.h"

#include <map>

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral RewriteHelp =
    R"(Prints a grammar with the same language: a .anoa spec, or in the course's notation if it was
read so. The steps are applied in the order given.

Examples:
  anoa rewrite sums.anoa --remove-left-recursion --factor
  anoa rewrite exercise.txt --spec
  anoa rewrite JavaParser.g4 -o java.anoa
  anoa rewrite parser.y --scanner scanner.l -o parser.anoa
)";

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
          clEnumValN(Kind::Chomsky, "chomsky", "Each alternative is two rules or one token"),
          clEnumValN(Kind::Greibach, "greibach", "Each alternative is a token and then rules"),
          clEnumValN(Kind::RemoveUseless, "remove-useless", "Remove what no sentence uses")));
  llvm::cl::list<std::string> inlined("inline", llvm::cl::value_desc("RULE"),
                                      llvm::cl::desc("A step: replace each use of this rule"),
                                      llvm::cl::cat(options()));
  Flag<std::string> scanner("scanner", "Take a Bison grammar's tokens from this Flex file",
                            llvm::cl::value_desc("FILE"));
  CourseFlag course;
  Flag<bool> asSpec("spec", "Print a spec, whatever the notation; -o FILE.anoa does so too");
  OutputFlag output;
  if (!parseArguments(arguments, RewriteHelp))
    return CannotRun;
  std::map<unsigned, RewriteStep> steps;
  for (unsigned i = 0; i < kinds.size(); ++i)
    steps[kinds.getPosition(i)] = {kinds[i], ""};
  for (unsigned i = 0; i < inlined.size(); ++i)
    steps[inlined.getPosition(i)] = {Kind::Inline, inlined[i]};

  GrammarFile file(path, course, "",
                   steps.empty() ? GrammarChecks::All : GrammarChecks::AllowUselessRules);
  if (!file.grammar)
    return file.report();
  if (scanner.isGiven()) {
    if (llvm::Error error = importScanner(file, scanner, loadFromDisk))
      return cannotRun(std::move(error));
    if (!file.grammar)
      return file.report();
  }
  if (asSpec || llvm::StringRef(output.getValue()).ends_with(".anoa"))
    useSpecNotation(*file.grammar);
  std::optional<Grammar> result =
      rewrite(*file.grammar, llvm::to_vector(llvm::make_second_range(steps)), file.diagnostics);
  if (result && result->dialect == Grammar::Dialect::Bison)
    file.diagnostics.note({"not-carried"}, result->rules[result->entries[0]].span,
                          "the actions of a Bison file are not carried over");
  if (result && result->printsAsCourse)
    result = fitToCourseNotation(std::move(*result), file.diagnostics);
  if (ExitStatus status = file.report(); !result)
    return status;
  if (result->printsAsCourse)
    return output.write(printCourseGrammar(*result), file.sources.names());
  return output.write(printGrammar(*result, scanner.isGiven() ? nullptr : &file.sources),
                      file.sources.names());
}

const Command rewriteCommand("rewrite", "Transform a grammar and keep its language", runRewrite);

} // namespace
} // namespace anoa::course
