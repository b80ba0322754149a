// anoa-flex, the stand-in for Flex. Like Flex, it exits with 1 after any kind of error.
#include "Flags.h"
#include "common/Console.h"

#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/WithColor.h"

namespace anoa {
namespace {

llvm::Expected<Sources> readInputs(llvm::ArrayRef<std::string> paths) {
  if (paths.empty())
    return Sources::read("-");
  Sources sources;
  for (const std::string& path : paths)
    if (llvm::Error error = sources.load(path, loadFromDisk).takeError())
      return error;
  return sources;
}

llvm::Error writeOutputs(const FlexOutcome& made, llvm::ArrayRef<std::string> inputs) {
  if (llvm::Error error = writeFiles(made.files, inputs, Unchanged::Rewrite))
    return error;
  llvm::outs() << made.standardOutput;
  llvm::outs().flush();
  std::error_code failure = llvm::outs().error();
  llvm::outs().clear_error();
  return llvm::errorCodeToError(failure);
}

int runFlex(llvm::StringRef program, llvm::ArrayRef<const char*> arguments) {
  auto fail = [&](llvm::Error error) {
    llvm::WithColor::error(llvm::errs(), program) << llvm::toString(std::move(error)) << '\n';
    return HasErrors;
  };
  llvm::Expected<FlexCommand> command = parseFlexCommand(arguments);
  if (!command) {
    fail(command.takeError());
    llvm::errs() << "Try '" << program << " --help' for more information.\n";
    return HasErrors;
  }
  if (command->wantsHelp || command->wantsVersion) {
    // Build systems take the last number on the line, or the one after the program's name.
    llvm::outs() << (command->wantsHelp ? FlexHelp : program.str() + " 2.6.4\n");
    return Success;
  }
  command->options.cxx |= program.ends_with("+");
  command->options.posix |= llvm::sys::Process::GetEnv("POSIXLY_CORRECT").has_value();

  llvm::Expected<Sources> sources = readInputs(command->inputs);
  if (!sources)
    return fail(sources.takeError());
  FlexOutcome made = compileFlex(*sources, *command);
  printDiagnostics(made.diagnostics, *sources);
  if (!made.scanner)
    return HasErrors;

  if (made.file->options.trace)
    llvm::errs() << describeAutomaton(*made.file, *made.scanner);
  if (made.file->options.verbose)
    llvm::errs() << fmt::format(
        "{} version 2.6.4 (anoa {}) usage statistics:\n  {} rules\n  {} start "
        "conditions\n  {} DFA states\n",
        program, ANOA_VERSION, made.file->rules.size(), made.file->conditions.size(),
        made.scanner->dfa.states.size());
  if (llvm::Error error = writeOutputs(made, command->inputs))
    return fail(std::move(error));
  return Success;
}

} // namespace
} // namespace anoa

int main(int argc, const char** argv) {
  return anoa::runFlex(llvm::sys::path::filename(argv[0]), {argv + 1, argv + argc});
}
