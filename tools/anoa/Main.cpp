#include "Command.h"

#include "llvm/Support/raw_ostream.h"

namespace anoa {
namespace {

void printUsage(llvm::raw_ostream& out) {
  out << "anoa turns a grammar with attribute equations into a C++ scanner and parser.\n\n"
         "Usage: anoa COMMAND [options]\n\n";
  for (const Command* command : Command::all())
    out << fmt::format("  {:9}{}\n", command->name, command->summary);
  out << "\nExample:\n  anoa run calc.anoa -e '1 + 2 * 3'\n\n"
         "`anoa COMMAND --help` describes a command.\n";
}

int dispatch(Arguments arguments) {
  if (arguments.empty()) {
    printUsage(llvm::errs());
    return CannotRun;
  }
  llvm::StringRef name = arguments.front();
  if (name == "--help" || name == "-h" || name == "help") {
    printUsage(llvm::outs());
    return Success;
  }
  if (name == "--version") {
    llvm::outs() << "anoa " ANOA_VERSION "\n";
    return Success;
  }
  for (const Command* command : Command::all())
    if (command->name == name)
      return command->run(arguments);
  for (const Command* command : Command::all())
    if (command->name.edit_distance(name) <= 2)
      return cannotRun("unknown command '" + name + "'; did you mean '" + command->name + "'?");
  return cannotRun("unknown command '" + name + "'; `anoa --help` lists the commands");
}

} // namespace
} // namespace anoa

int main(int argc, const char** argv) {
  int status = anoa::dispatch(anoa::Arguments(argv, argc).drop_front());
  llvm::outs().flush();
  if (std::error_code failure = llvm::outs().error()) {
    llvm::outs().clear_error();
    return anoa::cannotRun("cannot write to standard output: " + failure.message());
  }
  return status;
}
