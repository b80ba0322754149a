#include "Graphviz.h"
#include "Workbench.h"
#include "common/Analyze.h"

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
  AnalysisFlags flags(options());
  if (!parseArguments(arguments, ReportHelp) || !flags.areConsistent())
    return CannotRun;
  llvm::Expected<Sources> source = Sources::read(path);
  if (!source)
    return cannotRun(source.takeError());

  Analysis analysis = analyze(*source, flags, Purpose::Checking);
  if (!analysis.syntax) {
    printDiagnostics(analysis.diagnostics, *source);
    return HasErrors;
  }
  report::ReportPage page =
      report::writeReport({*source, *analysis.grammar, *analysis.syntax, analysis.conflicts,
                           analysis.attributes, analysis.plan},
                          runGraphviz, analysis.diagnostics);
  if (!page.missingPictures.empty())
    llvm::WithColor::note(llvm::errs(), "anoa") << page.missingPictures << '\n';
  if (analysis.diagnostics.hasErrors())
    llvm::WithColor::note(llvm::errs(), "anoa") << "the grammar has errors, which the page shows\n";
  return output.write(std::move(page.html), {path});
}

const Command reportCommand("report", "Write all that is known of a grammar as one HTML page",
                            runReport);

} // namespace
} // namespace anoa::course
