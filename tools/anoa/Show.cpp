#include "CompileFlags.h"
#include "GrammarFile.h"
#include "OutputFlags.h"

#include "anoa/Course/Show.h"
#include "anoa/Plan/Dump.h"

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral ShowHelp =
    R"(Shows one construction, as tables, JSON or a picture. Conflicts are marked with `!`.

  net           the machine of each rule, with its outputs
  pilot         the canonical ELR(1) pilot
  guides        the guide sets of the net, with its call arcs
  first follow  those sets of each rule
  ll1           the LL(1) table
  lr0 slr       the LR(0) item sets, with the LR(0) or the SLR(1) table
  lalr lr1      the LALR(1) or the canonical LR(1) item sets and table
  classes       whether it is LL(1), LR(0), SLR(1), LALR(1), LR(1), ELL(k) or ELR(1), and why not
  procedures    the recursive-descent procedures, with their outputs and attributes
  evaluator     the procedures that evaluate the attributes in one sweep over the tree
  markers       the grammar with marker rules, or a translation in postfix form
  pda           the predictive pushdown automaton
  scanner       the scanner's automaton
  dependencies  the dependence and sibling graphs of the attributes
  plan          all that is decided for the generated parser, as text; it takes gen's options

Examples:
  anoa show slr sums.anoa
  anoa show pilot nested.anoa -o pilot.svg
)";

struct ShownConstruction {
  llvm::StringLiteral name;
  /// None for the plan.
  std::optional<Construction> construction;
};

constexpr ShownConstruction ShownConstructions[] = {{"net", Construction::Net},
                                                    {"pilot", Construction::Pilot},
                                                    {"guides", Construction::Guides},
                                                    {"first", Construction::First},
                                                    {"follow", Construction::Follow},
                                                    {"ll1", Construction::Ll1},
                                                    {"lr0", Construction::Lr0},
                                                    {"slr", Construction::Slr},
                                                    {"lalr", Construction::Lalr},
                                                    {"lr1", Construction::Lr1},
                                                    {"classes", Construction::Classes},
                                                    {"procedures", Construction::Procedures},
                                                    {"evaluator", Construction::Evaluator},
                                                    {"markers", Construction::Markers},
                                                    {"pda", Construction::Pda},
                                                    {"scanner", Construction::Scanner},
                                                    {"dependencies", Construction::Dependencies},
                                                    {"plan", std::nullopt}};

ExitStatus showPlan(const std::string& path, const CompileFlags& flags, const FormatFlags& format) {
  llvm::Expected<Compilation> made = compileFile(path, flags, Purpose::Generate);
  if (!made)
    return cannotRun(made.takeError());
  printDiagnostics(made->diagnostics, made->sources);
  if (!made->plan)
    return HasErrors;
  return format.write(dump(*made->grammar, *made->syntax, *made->equations, *made->plan), {path});
}

int runShow(Arguments arguments) {
  Operand what("WHAT");
  Operand path("GRAMMAR");
  StartFlag start;
  FormatFlags format;
  CompileFlags flags(options());
  if (!parseArguments(arguments, ShowHelp) || !flags.areConsistent())
    return CannotRun;
  const auto* chosen = findNamed(ShownConstructions, what, "show");
  if (!chosen)
    return CannotRun;
  if (!chosen->construction && start.isGiven())
    return cannotRun("the plan is for all entry rules, so it takes no --start");
  if (!chosen->construction)
    return showPlan(path, flags, format);
  if (flags.areGiven())
    return cannotRun("only `anoa show plan` takes the options that choose a parser");
  GrammarFile file(path, flags.course, start);
  if (!file.grammar)
    return file.report();

  std::unique_ptr<Document> document =
      show(*chosen->construction, *file.grammar, file.diagnostics, &file.sources);
  ExitStatus status = file.report();
  return document ? std::max(status, format.write(*document, {path})) : status;
}

const Command showCommand("show", "Show a construction: net, pilot, tables, scanner, graphs",
                          runShow);

} // namespace
} // namespace anoa::course
