#include "Graphviz.h"

#include "ScratchFile.h"
#include "anoa/Course/Document.h"

#include "llvm/Support/Program.h"

namespace anoa {
namespace {

constexpr unsigned LayoutSeconds = 60;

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
                                         {input.name(), output.name(), messages.name()},
                                         LayoutSeconds, 0, &failure);
  if (status != 0)
    return llvm::createStringError("Graphviz failed: " + failure +
                                   course::printable(llvm::StringRef(messages.read()).trim()));
  return output.read();
}

} // namespace anoa
