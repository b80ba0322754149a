// anoa-flex, the stand-in for Flex. Like Flex, it exits with 1 after any kind of error.
#include "Flags.h"
#include "anoa/Reader/Flex.h"
#include "anoa/StandIns/Flex.h"
#include "anoa/Support/OutputFiles.h"
#include "common/Console.h"

#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/WithColor.h"

namespace anoa {
namespace {

/// Several files are read as one, under the name of the first.
llvm::Expected<Sources> readInputs(llvm::ArrayRef<std::string> paths) {
  llvm::Expected<Sources> source = Sources::read(paths.empty() ? "-" : paths.front());
  for (size_t i = 1; source && i < paths.size(); ++i) {
    llvm::Expected<Sources> more = Sources::read(paths[i]);
    if (!more)
      return more;
    *source = Sources(source->name(), (source->text() + more->text()).str());
  }
  return source;
}

void defineMacros(FlexFile& file, llvm::ArrayRef<std::string> macros) {
  for (llvm::StringRef macro : llvm::reverse(macros)) {
    auto [name, value] = macro.split('=');
    file.topCode.insert(
        file.topCode.begin(),
        {fmt::format("#define {} {}", name, macro.contains('=') ? value : "1"), {}});
  }
}

void printMessages(const Diagnostics& diagnostics, const Sources& source, bool withWarnings) {
  Diagnostics shown;
  for (const Diagnostic& diagnostic : diagnostics.all())
    if (withWarnings || diagnostic.severity != Severity::warning)
      shown.add(diagnostic);
  printDiagnostics(shown, source);
}

llvm::Error writeOutputs(const FlexCommand& command, const FlexFile& file,
                         const FlexScanner& scanner, const Sources& source) {
  const FlexOptions& options = file.options;
  std::string path = options.outputFile;
  if (path.empty())
    path = options.toStdout ? "<stdout>" : "lex." + options.prefix + (options.cxx ? ".cc" : ".c");
  std::string text = writeFlexSource(file, scanner, source, path);

  std::vector<OutputFile> outputs;
  if (!options.toStdout)
    outputs.push_back({path, text});
  if (!options.headerFile.empty())
    outputs.push_back({options.headerFile, writeFlexHeader(file, source, options.headerFile)});
  if (options.backupReport)
    outputs.push_back({command.backupFile, describeBackingUp(file, scanner)});
  if (llvm::Error error = writeFiles(outputs, command.inputs, Unchanged::Rewrite))
    return error;
  if (options.toStdout)
    llvm::outs() << text;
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

  llvm::Expected<Sources> source = readInputs(command->inputs);
  if (!source)
    return fail(source.takeError());
  Diagnostics diagnostics;
  std::optional<FlexFile> file = readFlex(*source, diagnostics, command->options);
  std::optional<FlexScanner> scanner = file ? buildFlexScanner(*file, diagnostics) : std::nullopt;
  if (scanner && file->options.performanceReport)
    noteSlowRules(*file, *scanner, diagnostics);
  printMessages(diagnostics, *source, (file ? file->options : command->options).warn);
  if (!scanner)
    return HasErrors;

  if (file->options.trace)
    llvm::errs() << describeAutomaton(*file, *scanner);
  if (file->options.verbose)
    llvm::errs() << fmt::format(
        "{} version 2.6.4 (anoa {}) usage statistics:\n  {} rules\n  {} start "
        "conditions\n  {} DFA states\n",
        program, ANOA_VERSION, file->rules.size(), file->conditions.size(),
        scanner->dfa.states.size());
  defineMacros(*file, command->macros);
  if (llvm::Error error = writeOutputs(*command, *file, *scanner, *source))
    return fail(std::move(error));
  return Success;
}

} // namespace
} // namespace anoa

int main(int argc, const char** argv) {
  return anoa::runFlex(llvm::sys::path::filename(argv[0]), {argv + 1, argv + argc});
}
