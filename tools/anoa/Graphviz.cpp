#include "Graphviz.h"

#include "anoa/Course/Document.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"

namespace anoa {
namespace {

constexpr unsigned LayoutSeconds = 60;

/// A file that is removed with this object.
struct ScratchFile {
  llvm::SmallString<128> path;
  llvm::FileRemover remover;

  llvm::Error create(llvm::StringRef contents) {
    if (std::error_code failure = llvm::sys::fs::createTemporaryFile("anoa", "tmp", path))
      return llvm::createStringError("cannot make a temporary file: " + failure.message());
    remover.setFile(path);
    return llvm::errorCodeToError(llvm::sys::writeFileWithEncoding(path, contents));
  }

  std::string read() const {
    auto buffer = llvm::MemoryBuffer::getFile(path);
    return buffer ? (*buffer)->getBuffer().str() : "";
  }
};

} // namespace

llvm::Expected<std::string> runGraphviz(llvm::StringRef source,
                                        llvm::ArrayRef<llvm::StringRef> formats) {
  llvm::ErrorOr<std::string> dot = llvm::sys::findProgramByName("dot");
  if (!dot)
    return llvm::createStringError(
        "pictures need Graphviz, and its `dot` is not on the PATH: install it, as with "
        "`apt install graphviz` or `brew install graphviz`");
  ScratchFile input, output, messages;
  if (llvm::Error error = llvm::joinErrors(
          input.create(source), llvm::joinErrors(output.create(""), messages.create(""))))
    return error;
  std::vector<llvm::StringRef> arguments{"dot"};
  for (llvm::StringRef format : formats)
    arguments.insert(arguments.end(), {"-T", format});
  std::string failure;
  int status = llvm::sys::ExecuteAndWait(*dot, arguments, std::nullopt,
                                         {input.path.str(), output.path.str(), messages.path.str()},
                                         LayoutSeconds, 0, &failure);
  if (status != 0)
    return llvm::createStringError("Graphviz failed: " + failure +
                                   course::printable(llvm::StringRef(messages.read()).trim()));
  return output.read();
}

} // namespace anoa
