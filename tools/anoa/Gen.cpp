#include "Command.h"
#include "Generation.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

constexpr llvm::StringLiteral GenHelp =
    R"(Writes a C++17 scanner and parser: NAME.h, NAME.cpp, and under anoa/ the runtime headers
that they need. After an error in the grammar nothing is written.

Example:
  anoa gen calc.anoa -o out --main
  c++ -std=c++17 -O2 out/*.cpp -o calc && echo '2 + 3' | ./calc
)";

std::string quoteForMake(llvm::StringRef path) {
  std::string quoted;
  for (char c : path) {
    if (c == ' ' || c == '#' || c == '$')
      quoted += c == '$' ? '$' : '\\';
    quoted += c;
  }
  return quoted;
}

/// The empty rules let Make go on when a file that was included is gone.
std::string dependencyRules(llvm::ArrayRef<std::string> targets,
                            llvm::ArrayRef<std::string> inputs) {
  std::string text = llvm::join(llvm::map_range(targets, quoteForMake), " ") + ": " +
                     llvm::join(llvm::map_range(inputs, quoteForMake), " ") + "\n";
  for (const std::string& input : inputs.drop_front())
    text += quoteForMake(input) + ":\n";
  return text;
}

int runGen(Arguments arguments) {
  Operand path("GRAMMAR");
  Flag<std::string> directory("o", "Write into this directory, and not the current one",
                              llvm::cl::value_desc("DIR"), llvm::cl::init("."));
  Flag<bool> withMain("main", "Add a main that prints what `anoa run` prints");
  Flag<bool> noRuntime("no-runtime", "Rely on the installed runtime headers");
  Flag<std::string> depfile("depfile", "List the files that were read here, as a rule for Make",
                            llvm::cl::value_desc("FILE"));
  Flag<std::string> target("depfile-target", "The target of that rule, and not NAME.h NAME.cpp",
                           llvm::cl::value_desc("FILE"));
  CompileFlags flags(options());
  if (!parseArguments(arguments, GenHelp) || !flags.areConsistent())
    return CannotRun;
  if (target.isGiven() && !depfile.isGiven())
    return cannotRun("--depfile-target needs --depfile");
  if (depfile.isGiven() && (path == "-" || depfile.empty()))
    return cannotRun("--depfile needs the name of a file, and a grammar that is one");
  Generation made = generateFrom(path, flags, {.withMain = withMain, .withRuntime = !noRuntime});
  if (made.status != Success)
    return made.status;
  std::vector<OutputFile> files = placeUnder(directory, std::move(made.files));
  if (depfile.isGiven()) {
    std::vector<std::string> targets{files[0].path, files[1].path};
    if (target.isGiven())
      targets = {target};
    files.push_back({depfile, dependencyRules(targets, made.inputs)});
  }
  return writeGenerated(files, made.inputs);
}

const Command genCommand("gen", "Write a C++ scanner and parser", runGen);

} // namespace
} // namespace anoa
