#include "GrammarFile.h"
#include "ParsedInput.h"

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral ParseHelp =
    R"(Parses an input with no compiler, and prints its tree. INPUT is a file, -e TEXT, or else
standard input. For a Bison file it is names of tokens and literals, with blanks between them.

Examples:
  anoa parse sums.anoa -e 'id * id' --method=slr --trace
  anoa parse calc.y -e 'NUM + NUM * NUM' --all
  anoa parse postfix.anoa -e 'a * (b + c)' --translate
)";

int runParse(Arguments arguments) {
  Operand path("GRAMMAR");
  InputFlags given;
  Flag<ParseMethod> method(
      "method", "How to parse",
      llvm::cl::values(
          clEnumValN(ParseMethod::Auto, "auto", "ell or elr if one fits, else earley (default)"),
          clEnumValN(ParseMethod::Ell, "ell", "top-down, on the machine net"),
          clEnumValN(ParseMethod::Elr, "elr", "bottom-up, on the pilot"),
          clEnumValN(ParseMethod::Earley, "earley", "Earley's method, for any grammar"),
          clEnumValN(ParseMethod::Pda, "pda", "the predictive pushdown automaton, for any grammar"),
          clEnumValN(ParseMethod::Ll1, "ll1", "by the LL(1) table"),
          clEnumValN(ParseMethod::Slr, "slr", "by the SLR(1) table"),
          clEnumValN(ParseMethod::Lalr, "lalr", "by the LALR(1) table"),
          clEnumValN(ParseMethod::Lr1, "lr1", "by the canonical LR(1) table")));
  Flag<bool> trace("trace", "Print each move, or the Earley vector");
  Flag<Derivation> derivation(
      "derivation", "Print a derivation in place of the tree",
      llvm::cl::values(clEnumValN(Derivation::Leftmost, "leftmost", "expand the first rule"),
                       clEnumValN(Derivation::Rightmost, "rightmost", "expand the last rule")));
  Flag<bool> translate("translate", "Print the translation in place of the tree");
  Flag<bool> count("count", "Print the number of trees, ignoring precedence");
  Flag<bool> all("all", "Print each tree, ignoring precedence");
  Flag<size_t> limit("limit", "With --all, print this many at most (default 20)",
                     llvm::cl::value_desc("N"), llvm::cl::init(20));
  PickFlag pick;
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
  if (pick.isGiven() && (count || all))
    return cannotRun("--pick takes one tree, so it goes with neither --count nor --all");
  if (count && translate)
    return cannotRun("--count gives no tree to translate; --all --translate translates each");
  if (trace && (method == ParseMethod::Pda ? count || all
                                           : pick.isGiven() && method != ParseMethod::Auto &&
                                                 method != ParseMethod::Earley))
    return cannotRun("to trace one of several trees, give --pick with --method=pda");
  if (!pick.isValid())
    return CannotRun;
  if (limit == 0 || limit > MostListedTrees)
    return cannotRun(fmt::format("--limit must be between 1 and {}", MostListedTrees));

  GrammarFile file(path, course, start);
  if (!file.grammar)
    return file.report();
  std::optional<Sources> input = readInput(given, *file.grammar);
  if (!input)
    return CannotRun;

  ParseRequest request{.method = method,
                       .trace = trace,
                       .derivation = derivation,
                       .translates = translate,
                       .count = count,
                       .pick = pick.number(),
                       .readsNames = names,
                       .work = work};
  if (all)
    request.treesToList = limit;
  Diagnostics aboutInput;
  Parsed result = parseInput(*file.grammar, input->text(), request, file.diagnostics, aboutInput);
  ExitStatus status = file.report();
  if (result.document)
    status = write(result, format, {path, given.path});
  llvm::outs().flush();
  printDiagnostics(aboutInput, *input);
  return status == Success && aboutInput.hasErrors() ? HasErrors : status;
}

const Command parseCommand("parse", "Parse an input with no compiler: trees, traces and counts",
                           runParse);

} // namespace
} // namespace anoa::course
