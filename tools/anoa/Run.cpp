#include "CompileFlags.h"
#include "ParsedInput.h"
#include "ProgramCache.h"
#include "ScratchFile.h"

#include "anoa/Grammar/Print.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Program.h"

#include <cstdlib>

namespace anoa {
namespace {

constexpr llvm::StringLiteral RunHelp =
    R"(Generates a parser, compiles it and runs it. It prints the translation, then each synthesized
attribute of the start rule; with neither, the tree. INPUT is a file, -e TEXT, or else standard
input. CXX, CXXFLAGS and LDFLAGS are heeded, and the compiled parser is kept for the next run.

Examples:
  anoa run calc.anoa -e '2 + 3 * 4'
  anoa run minus.anoa -e '8 - 4 - 2' --tree --pick=2 -o tree.svg
)";

class RunCommand {
public:
  int run(Arguments arguments) {
    if (!parseArguments(arguments, RunHelp) || !flags.areConsistent() || !given.areConsistent() ||
        !pick.isValid())
      return CannotRun;
    if (format.areGiven() && !tree)
      return cannotRun("--format, --json and -o are for the tree, so they need --tree");
    if (tree || pick.isGiven())
      flags.evaluate = EvaluationTime::Tree;
    // The program is handed its tree, so conflicts do not matter.
    if (pick.isGiven()) {
      flags.parser = ParserKind::Earley;
      flags.style = ParserStyle::Auto;
    }

    llvm::Expected<Compilation> made = compileFile(path, flags, Purpose::Generate);
    if (!made)
      return cannotRun(made.takeError());
    printDiagnostics(made->diagnostics, made->sources);
    if (!made->plan)
      return HasErrors;
    // Said now, and not after the wait for the compiler.
    if (given.path != "-")
      if (std::error_code error =
              llvm::sys::fs::access(given.path, llvm::sys::fs::AccessMode::Exist))
        return cannotRun("cannot read '" + given.path + "': " + error.message());

    bool decorates = (tree || pick.isGiven()) && made->plan->tree;
    // The program is generated in a spec's notation, so a tree in the course's is printed here.
    Grammar shown = *made->grammar;
    if (shown.isCourseText || flags.course.isGiven())
      useCourseNotation(shown);
    bool printsHere =
        format.areGiven() ||
        (tree && shown.printsAsCourse &&
         llvm::none_of(shown.patterns, [](const Pattern& one) { return one.action.has_value(); }));
    std::string picked;
    if (pick.isGiven() || (printsHere && !decorates))
      if (ExitStatus status = parseHere(*made, shown, decorates ? &picked : nullptr);
          status != Success || !decorates)
        return status;
    if (ExitStatus status =
            cache.build(generate(*made, {.withMain = true, .decoratesTree = decorates}), path);
        status != Success)
      return status;
    return decorates ? runAndShow(shown, picked) : runProgram(std::nullopt);
  }

private:
  /// As `anoa parse` does. It prints the tree, unless that goes to `picked` to be evaluated.
  ExitStatus parseHere(const Compilation& made, const Grammar& grammar, std::string* picked) {
    std::optional<Sources> input = course::readInput(given, grammar);
    if (!input)
      return CannotRun;
    Diagnostics aboutGrammar;
    Diagnostics aboutInput;
    course::Parsed result = course::parseInput(grammar, input->text(), {.pick = pick.number()},
                                               aboutGrammar, aboutInput);
    Diagnostics unsaid;
    for (const Message& message : aboutGrammar.all())
      if (!made.diagnostics.has(message.code))
        unsaid.adopt(message);
    printDiagnostics(unsaid, made.sources);
    printDiagnostics(aboutInput, *input);
    if (!result.document || aboutInput.hasErrors())
      return HasErrors;
    if (!picked)
      return course::write(result, format, {path, given.path});
    *picked = std::move(result.picked);
    // A pipe cannot be read twice.
    bool isSpent =
        !given.text.isGiven() && (given.path == "-" || !llvm::sys::fs::is_regular_file(given.path));
    if (isSpent)
      if (llvm::Error error = spentInput.create(input->text()))
        return cannotRun(std::move(error));
    return Success;
  }

  int runProgram(std::optional<llvm::StringRef> output) const {
    bool looksLikeFlag = given.path.size() > 1 && given.path.front() == '-';
    std::string input = spentInput.name() ? "-" : (looksLikeFlag ? "./" : "") + given.path;
    std::vector<llvm::StringRef> words{cache.program, input};
    if (given.text.isGiven())
      words = {cache.program, "-e", given.text};
    std::string failure;
    int status = llvm::sys::ExecuteAndWait(
        words[0], words, std::nullopt, {spentInput.name(), output, std::nullopt}, 0, 0, &failure);
    return status < 0
               ? cannotRun("the parser, with the grammar's own C++, did not finish: " + failure)
               : status;
  }

  int runAndShow(const Grammar& grammar, llvm::StringRef picked) const {
    ScratchFile record;
    // What the grammar's own C++ prints must stay out of a picture.
    ScratchFile printed;
    if (llvm::Error error = record.create(picked))
      return cannotRun(std::move(error));
    if (format.format() != course::OutputFormat::Text)
      if (llvm::Error error = printed.create(""))
        return cannotRun(std::move(error));
    setenv("ANOA_TREE_FILE", record.name()->str().c_str(), 1);
    int status = runProgram(printed.name());
    if (printed.name())
      llvm::errs() << printed.read();
    if (status != Success)
      return status;
    course::Parsed result = course::showEvaluated(grammar, record.read(), tree);
    return result.document ? course::write(result, format, {path, given.path})
                           : cannotRun("the parser, with the grammar's own C++, left no tree");
  }

  Operand path{"GRAMMAR"};
  InputFlags given;
  Flag<bool> tree{"tree", "First print the tree, with the values of its attributes"};
  course::PickFlag pick;
  course::FormatFlags format;
  CompileFlags flags{options()};

  ProgramCache cache;
  ScratchFile spentInput;
};

int runRun(Arguments arguments) { return RunCommand().run(arguments); }

const Command runCommand("run", "Generate a parser, compile it and run it on an input", runRun);

} // namespace
} // namespace anoa
