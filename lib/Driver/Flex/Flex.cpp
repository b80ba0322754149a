#include "anoa/Driver/Flex.h"

#include "anoa/Reader/Flex.h"
#include "anoa/StandIns/Flex.h"

namespace anoa {
namespace {

void defineMacros(FlexFile& file, llvm::ArrayRef<std::string> macros) {
  for (llvm::StringRef macro : llvm::reverse(macros)) {
    auto [name, value] = macro.split('=');
    file.topCode.insert(
        file.topCode.begin(),
        {fmt::format("#define {} {}", name, macro.contains('=') ? value : "1"), {}});
  }
}

void addOutputs(FlexOutcome& made, const Sources& sources, const FlexRequest& request) {
  const FlexFile& file = *made.file;
  const FlexOptions& options = file.options;
  std::string path = options.outputFile;
  if (path.empty())
    path = options.toStdout ? "<stdout>" : "lex." + options.prefix + (options.cxx ? ".cc" : ".c");
  std::string text = writeFlexSource(file, *made.scanner, sources, path);
  if (options.toStdout)
    made.standardOutput = std::move(text);
  else
    made.files.push_back({path, std::move(text)});
  if (!options.headerFile.empty())
    made.files.push_back({options.headerFile, writeFlexHeader(file, sources, options.headerFile)});
  if (options.backupReport)
    made.files.push_back({request.backupFile, describeBackingUp(file, *made.scanner)});
}

} // namespace

FlexOutcome compileFlex(const Sources& sources, const FlexRequest& request) {
  FlexOutcome made;
  Diagnostics found;
  made.file = readFlex(sources, found, request.options);
  if (made.file)
    made.scanner = buildFlexScanner(*made.file, found);
  if (made.scanner && made.file->options.performanceReport)
    noteSlowRules(*made.file, *made.scanner, found);

  bool keepsWarnings = (made.file ? made.file->options : request.options).warn;
  for (const Message& message : found.all())
    if (keepsWarnings || message.severity != Severity::warning)
      made.diagnostics.adopt(message);

  if (made.scanner) {
    defineMacros(*made.file, request.macros);
    addOutputs(made, sources, request);
  }
  return made;
}

} // namespace anoa
