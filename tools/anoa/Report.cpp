#include "CompileFlags.h"
#include "Graphviz.h"
#include "OutputFlags.h"

#include "anoa/Report/Page.h"

#include "llvm/Support/WithColor.h"

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral ReportHelp =
    R"(Writes one HTML page that works offline: verdicts, conflicts with their trees, railroad
diagrams, the net, the automaton and the attribute graphs.

Example:
  anoa report parser.y -o parser.html
)";

int runReport(Arguments arguments) {
  Operand path("GRAMMAR");
  OutputFlag output;
  CompileFlags flags(options());
  if (!parseArguments(arguments, ReportHelp) || !flags.areConsistent())
    return CannotRun;
  llvm::Expected<Compilation> made = compileFile(path, flags, Purpose::Explain);
  if (!made)
    return cannotRun(made.takeError());
  if (!made->syntax) {
    printDiagnostics(made->diagnostics, made->sources);
    return HasErrors;
  }
  report::ReportPage page =
      report::writeReport({made->sources, *made->grammar, *made->syntax, made->conflicts,
                           made->attributes, made->plan, made->syntaxClass},
                          runGraphviz, made->diagnostics);
  if (!page.missingPictures.empty())
    llvm::WithColor::note(llvm::errs(), "anoa") << page.missingPictures << '\n';
  if (made->diagnostics.hasErrors())
    llvm::WithColor::note(llvm::errs(), "anoa") << "the grammar has errors, which the page shows\n";
  return output.write(std::move(page.html), made->sources.names());
}

const Command reportCommand("report", "Write all that is known of a grammar as one HTML page",
                            runReport);

} // namespace
} // namespace anoa::course
