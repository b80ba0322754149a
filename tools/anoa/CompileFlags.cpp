#include "CompileFlags.h"

#include "common/Console.h"

#include "llvm/Support/raw_ostream.h"

#include <chrono>

namespace anoa {
namespace {

/// A line on the terminal that appears once the work has taken a while, and is gone afterwards.
class ProgressLine {
public:
  explicit ProgressLine(size_t steps) : steps(steps) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() {
    if (isShown)
      llvm::errs() << "\r\033[K";
  }

  void update(size_t taken) {
    if (Clock::now() < due || !llvm::errs().is_displayed())
      return;
    due = Clock::now() + std::chrono::milliseconds(200);
    isShown = true;
    llvm::errs() << fmt::format("\rexplaining conflicts: {} of at most {} steps", taken, steps);
  }

private:
  using Clock = std::chrono::steady_clock;

  size_t steps;
  Clock::time_point due = Clock::now() + std::chrono::seconds(1);
  bool isShown = false;
};

} // namespace

CompileFlags::CompileFlags(llvm::cl::OptionCategory& category)
    : parser("parser", llvm::cl::desc("The kind of parser"), llvm::cl::init(ParserKind::Auto),
             llvm::cl::values(
                 clEnumValN(ParserKind::Auto, "auto", "the fastest deterministic one (default)"),
                 clEnumValN(ParserKind::Ell, "ell", "recursive descent"),
                 clEnumValN(ParserKind::Elr, "elr", "shift-reduce, with the full power of LR(1)"),
                 clEnumValN(ParserKind::Lalr, "lalr", "shift-reduce, on LALR(1) states"),
                 clEnumValN(ParserKind::Earley, "earley", "Earley's, for any grammar")),
             llvm::cl::cat(category)),
      style(
          "style", llvm::cl::desc("The form of a shift-reduce parser (default: by its size)"),
          llvm::cl::init(ParserStyle::Auto),
          llvm::cl::values(clEnumValN(ParserStyle::Code, "code", "direct code, which is faster"),
                           clEnumValN(ParserStyle::Tables, "tables", "tables, which are smaller")),
          llvm::cl::cat(category)),
      evaluate(
          "evaluate", llvm::cl::desc("When the equations run"),
          llvm::cl::init(EvaluationTime::Auto),
          llvm::cl::values(
              clEnumValN(EvaluationTime::Auto, "auto", "during the parse if they can (default)"),
              clEnumValN(EvaluationTime::Tree, "tree", "after the parse, over its tree")),
          llvm::cl::cat(category)),
      searchSteps("search-steps", llvm::cl::value_desc("N"),
                  llvm::cl::desc("How many steps the search for the causes of conflicts may take"),
                  llvm::cl::init(ExplainOptions::DefaultSteps), llvm::cl::cat(category)) {}

bool CompileFlags::areGiven() const {
  return parser.getNumOccurrences() || style.getNumOccurrences() || evaluate.getNumOccurrences() ||
         searchSteps.getNumOccurrences();
}

bool CompileFlags::areConsistent() const {
  if (style == ParserStyle::Auto || (parser != ParserKind::Ell && parser != ParserKind::Earley))
    return true;
  cannotRun("--style picks the form of a shift-reduce parser, so it needs --parser=auto, elr or "
            "lalr");
  return false;
}

llvm::Expected<Compilation> compileFile(llvm::StringRef path, const CompileFlags& flags,
                                        Purpose purpose) {
  llvm::Expected<Sources> sources = Sources::read(path);
  if (!sources)
    return sources.takeError();
  ProgressLine progress(flags.searchSteps);
  return compile(std::move(*sources), {.purpose = purpose,
                                       .course = flags.course,
                                       .parser = flags.parser,
                                       .style = flags.style,
                                       .evaluate = flags.evaluate,
                                       .searchSteps = flags.searchSteps,
                                       .progress = [&](size_t taken) { progress.update(taken); },
                                       .loader = loadPlainFile});
}

} // namespace anoa
