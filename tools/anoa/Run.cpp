#include "Command.h"
#include "Generation.h"
#include "ProgramCache.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Program.h"

namespace anoa {
namespace {

constexpr llvm::StringLiteral RunHelp =
    R"(Generates a parser, compiles it and runs it. It prints the translation, then each synthesized
attribute of the start rule; with neither, the tree. INPUT is a file, -e TEXT, or else standard
input. CXX, CXXFLAGS and LDFLAGS are heeded, and the compiled parser is kept for the next run.

Example:
  anoa run calc.anoa -e '2 + 3 * 4'
)";

int runProgram(llvm::ArrayRef<llvm::StringRef> words) {
  std::string failure;
  int status = llvm::sys::ExecuteAndWait(words[0], words, std::nullopt, {}, 0, 0, &failure);
  return status < 0
             ? cannotRun("the parser, with the grammar's own C++, did not finish: " + failure)
             : status;
}

int runRun(Arguments arguments) {
  Operand path("GRAMMAR");
  InputFlags given;
  const auto& [input, text] = given;
  Flag<bool> tree("tree", "First print the tree, with the values of its attributes");
  CompileFlags flags(options());
  if (!parseArguments(arguments, RunHelp) || !flags.areConsistent() || !given.areConsistent())
    return CannotRun;
  if (tree)
    flags.evaluate = EvaluationTime::Tree;

  Generation made = generateFrom(path, flags, {.withMain = true, .decoratesTree = tree});
  if (made.status != Success)
    return made.status;
  // Said now, and not after the wait for the compiler.
  if (input != "-")
    if (std::error_code error = llvm::sys::fs::access(input, llvm::sys::fs::AccessMode::Exist))
      return cannotRun("cannot read '" + input + "': " + error.message());
  ProgramCache cache;
  if (ExitStatus status = cache.build(made.files, path); status != Success)
    return status;
  if (text.isGiven())
    return runProgram({cache.program, "-e", text});
  bool looksLikeFlag = input.size() > 1 && input.front() == '-';
  return runProgram({cache.program, (looksLikeFlag ? "./" : "") + input});
}

const Command runCommand("run", "Generate a parser, compile it and run it on an input", runRun);

} // namespace
} // namespace anoa
