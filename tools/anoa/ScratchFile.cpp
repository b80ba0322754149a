#include "ScratchFile.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Signals.h"
#include "llvm/Support/raw_ostream.h"

namespace anoa {

llvm::Error ScratchFile::create(llvm::StringRef contents) {
  int descriptor = -1;
  std::error_code failure = llvm::sys::fs::createTemporaryFile("anoa", "tmp", descriptor, path);
  if (!failure) {
    remover.setFile(path);
    llvm::sys::RemoveFileOnSignal(path);
    llvm::raw_fd_ostream out(descriptor, /*shouldClose=*/true);
    out << contents;
    out.close();
    failure = out.error();
    out.clear_error();
  }
  return failure ? llvm::createStringError("cannot make a temporary file: " + failure.message())
                 : llvm::Error::success();
}

std::string ScratchFile::read() const {
  auto buffer = llvm::MemoryBuffer::getFile(path);
  return buffer ? (*buffer)->getBuffer().str() : "";
}

std::optional<llvm::StringRef> ScratchFile::name() const {
  return path.empty() ? std::nullopt : std::optional(path.str());
}

} // namespace anoa
