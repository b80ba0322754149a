#include "Workbench.h"

#include "anoa/Course/Show.h"

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral ShowHelp =
    R"(Shows one construction, as tables, JSON or a picture. Conflicts are marked with `!`.

  net           the machine of each rule
  pilot         the canonical ELR(1) pilot
  guides        the guide sets of the net, with its call arcs
  first follow  those sets of each rule
  ll1           the LL(1) table
  lr0 slr       the LR(0) item sets, with the LR(0) or the SLR(1) table
  lalr lr1      the LALR(1) or the canonical LR(1) item sets and table
  scanner       the scanner's automaton
  dependencies  the dependence and sibling graphs of the attributes

Examples:
  anoa show slr sums.anoa
  anoa show pilot nested.anoa -o pilot.svg
)";

struct ShownConstruction {
  llvm::StringLiteral name;
  Construction construction;
};

constexpr ShownConstruction ShownConstructions[] = {
    {"net", Construction::Net},         {"pilot", Construction::Pilot},
    {"guides", Construction::Guides},   {"first", Construction::First},
    {"follow", Construction::Follow},   {"ll1", Construction::Ll1},
    {"lr0", Construction::Lr0},         {"slr", Construction::Slr},
    {"lalr", Construction::Lalr},       {"lr1", Construction::Lr1},
    {"scanner", Construction::Scanner}, {"dependencies", Construction::Dependencies}};

int runShow(Arguments arguments) {
  Operand what("WHAT");
  Operand path("GRAMMAR");
  StartFlag start;
  FormatFlags format;
  if (!parseArguments(arguments, ShowHelp))
    return CannotRun;
  const auto* chosen = findNamed(ShownConstructions, what, "show");
  if (!chosen)
    return CannotRun;
  GrammarFile file(path, start);
  if (!file.grammar)
    return file.report();

  std::unique_ptr<Document> document = show(chosen->construction, *file.grammar, file.diagnostics);
  ExitStatus status = file.report();
  return document ? std::max(status, format.write(*document, {path})) : status;
}

const Command showCommand("show", "Show a construction: net, pilot, tables, scanner, graphs",
                          runShow);

} // namespace
} // namespace anoa::course
