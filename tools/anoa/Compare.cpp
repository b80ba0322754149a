#include "GrammarFile.h"
#include "OutputFlags.h"

#include "anoa/Course/Sentences.h"

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral CompareHelp =
    R"(Looks for a shortest sentence that only one of two grammars has, and exits with 1 if there is
one. Literals match by their text, and other tokens by name. Precedence is ignored.

Example:
  anoa compare solution.anoa answer.anoa --max-length=16
)";

int runCompare(Arguments arguments) {
  Operand firstPath("GRAMMAR");
  Operand secondPath("GRAMMAR");
  Flag<size_t> maxLength("max-length",
                         "Compare the sentences of up to this many tokens (default 12)",
                         llvm::cl::value_desc("N"), llvm::cl::init(12));
  CourseFlag course;
  FormatFlags format;
  if (!parseArguments(arguments, CompareHelp))
    return CannotRun;
  if (maxLength > LongestListedSentence)
    return cannotRun(fmt::format("--max-length may be up to {}", LongestListedSentence));
  GrammarFile first(firstPath, course);
  GrammarFile second(secondPath, course);

  std::optional<Comparison> result;
  if (first.grammar && second.grammar)
    result = compareGrammars(*first.grammar, *second.grammar, maxLength, first.diagnostics,
                             second.diagnostics);
  if (ExitStatus status = std::max({first.report(), second.report()}); status != Success)
    return status;
  result->first = printable(firstPath);
  result->second = printable(secondPath);
  return format.write(*result, {firstPath, secondPath});
}

const Command compareCommand("compare", "Look for a sentence that only one of two grammars has",
                             runCompare);

} // namespace
} // namespace anoa::course
