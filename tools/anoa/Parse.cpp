#include "GrammarFile.h"
#include "OutputFlags.h"

#include "anoa/Course/Parse.h"
#include "anoa/read_file.h"

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral ParseHelp =
    R"(Parses an input with no compiler, and prints its tree. INPUT is a file, -e TEXT, or else
standard input. For a Bison file it is names of tokens and literals, with blanks between them.

Examples:
  anoa parse sums.anoa -e 'id * id' --method=slr --trace
  anoa parse calc.y -e 'NUM + NUM * NUM' --all
)";

constexpr size_t MostListedTrees = 1000;

int runParse(Arguments arguments) {
  Operand path("GRAMMAR");
  InputFlags given;
  const auto& [inputPath, text] = given;
  Flag<ParseMethod> method(
      "method", "How to parse",
      llvm::cl::values(
          clEnumValN(ParseMethod::Auto, "auto", "ell or elr if one fits, else earley (default)"),
          clEnumValN(ParseMethod::Ell, "ell", "top-down, on the machine net"),
          clEnumValN(ParseMethod::Elr, "elr", "bottom-up, on the pilot"),
          clEnumValN(ParseMethod::Earley, "earley", "Earley's method, for any grammar"),
          clEnumValN(ParseMethod::Ll1, "ll1", "by the LL(1) table"),
          clEnumValN(ParseMethod::Slr, "slr", "by the SLR(1) table"),
          clEnumValN(ParseMethod::Lalr, "lalr", "by the LALR(1) table"),
          clEnumValN(ParseMethod::Lr1, "lr1", "by the canonical LR(1) table")));
  Flag<bool> trace("trace", "Print each move, or the Earley vector");
  Flag<Derivation> derivation(
      "derivation", "Print a derivation in place of the tree",
      llvm::cl::values(clEnumValN(Derivation::Leftmost, "leftmost", "expand the first rule"),
                       clEnumValN(Derivation::Rightmost, "rightmost", "expand the last rule")));
  Flag<bool> count("count", "Print the number of trees, ignoring precedence");
  Flag<bool> all("all", "Print each tree, ignoring precedence");
  Flag<size_t> limit("limit", "With --all, print this many at most (default 20)",
                     llvm::cl::value_desc("N"), llvm::cl::init(20));
  Flag<bool> names("names", "The input is names of tokens and literals, with blanks between them");
  Flag<size_t> work("work", "The steps that Earley's method may take (default 50000000)",
                    llvm::cl::value_desc("N"), llvm::cl::init(Limits().work));
  CourseFlag course;
  StartFlag start;
  FormatFlags format;
  if (!parseArguments(arguments, ParseHelp) || !given.areConsistent())
    return CannotRun;
  if (count && all)
    return cannotRun("give either --count or --all, not both");
  if (limit == 0 || limit > MostListedTrees)
    return cannotRun(fmt::format("--limit must be between 1 and {}", MostListedTrees));

  GrammarFile file(path, course, start);
  if (!file.grammar)
    return file.report();
  File read = text.isGiven() ? File{text, ""}
                             : read_file(inputPath, file.grammar->matchesBytes ? Encoding::bytes
                                                                               : Encoding::text);
  if (!read)
    return cannotRun("cannot read '" + inputPath + "': " + read.error);
  Sources input(text.isGiven()     ? "<text>"
                : inputPath == "-" ? "<stdin>"
                                   : inputPath.getValue(),
                read.text);

  ParseRequest request{method, trace, derivation, count, std::nullopt, names};
  request.work = work;
  if (all)
    request.treesToList = limit;
  Diagnostics aboutInput;
  std::unique_ptr<Document> result =
      parseInput(*file.grammar, input.text(), request, file.diagnostics, aboutInput);
  ExitStatus status = file.report();
  if (result)
    status = format.write(*result, {path, inputPath});
  llvm::outs().flush();
  printDiagnostics(aboutInput, input);
  return status == Success && aboutInput.hasErrors() ? HasErrors : status;
}

const Command parseCommand("parse", "Parse an input with no compiler: trees, traces and counts",
                           runParse);

} // namespace
} // namespace anoa::course
