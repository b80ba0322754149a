#include "Generation.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

namespace anoa {

Generation generateFrom(llvm::StringRef path, const CompileFlags& flags,
                        const GenerateOptions& options) {
  llvm::Expected<Compilation> made = compileFile(path, flags, Purpose::Generate);
  if (!made)
    return {cannotRun(made.takeError())};
  printDiagnostics(made->diagnostics, made->sources);
  if (!made->plan)
    return {HasErrors};
  return {Success, generate(*made, options), made->sources.names()};
}

std::vector<OutputFile> placeUnder(llvm::StringRef directory, std::vector<OutputFile> files) {
  for (OutputFile& file : files) {
    llvm::SmallString<128> path(directory);
    llvm::sys::path::append(path, file.path);
    file.path = path.str();
  }
  return files;
}

ExitStatus writeGenerated(llvm::ArrayRef<OutputFile> files, llvm::ArrayRef<std::string> inputs) {
  // Beside calc.anoa, a calc.cpp may well be the user's own.
  for (const OutputFile& file : files.take_front(2)) {
    if (!llvm::sys::fs::is_regular_file(file.path) ||
        llvm::sys::fs::equivalent(file.path, inputs.front()))
      continue;
    auto old = llvm::MemoryBuffer::getFile(file.path);
    if (old && (*old)->getBufferSize() != 0 && !isGenerated((*old)->getBuffer()))
      return cannotRun("will not replace " + file.path +
                       ", which anoa did not write; remove it, or use -o or %grammar");
  }
  if (llvm::Error error = writeFiles(files, inputs))
    return cannotRun(std::move(error));
  return Success;
}

} // namespace anoa
