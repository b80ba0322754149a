#include "Command.h"
#include "Generation.h"

namespace anoa {
namespace {

constexpr llvm::StringLiteral GenHelp =
    R"(Writes a C++17 scanner and parser: NAME.h, NAME.cpp, and under anoa/ the runtime headers
that they need. After an error in the grammar nothing is written.

Example:
  anoa gen calc.anoa -o out --main
  c++ -std=c++17 -O2 out/*.cpp -o calc && echo '2 + 3' | ./calc
)";

int runGen(Arguments arguments) {
  Operand path("GRAMMAR");
  Flag<std::string> directory("o", "Write into this directory, and not the current one",
                              llvm::cl::value_desc("DIR"), llvm::cl::init("."));
  Flag<bool> withMain("main", "Add a main that prints what `anoa run` prints");
  Flag<bool> noRuntime("no-runtime", "Rely on the installed runtime headers");
  CompileFlags flags(options());
  if (!parseArguments(arguments, GenHelp) || !flags.areConsistent())
    return CannotRun;
  Generation made = generateFrom(path, flags, {.withMain = withMain, .withRuntime = !noRuntime});
  return made.status == Success ? writeUnder(directory, std::move(made.files), path) : made.status;
}

const Command genCommand("gen", "Write a C++ scanner and parser", runGen);

} // namespace
} // namespace anoa
