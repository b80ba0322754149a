// A temporary file, for talking to another program.
#pragma once

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/FileUtilities.h"

#include <optional>
#include <string>

namespace anoa {

/// It is removed with this object, or on a signal.
class ScratchFile {
public:
  llvm::Error create(llvm::StringRef contents);
  std::string read() const;
  /// None until it is created.
  std::optional<llvm::StringRef> name() const;

private:
  llvm::SmallString<128> path;
  llvm::FileRemover remover;
};

} // namespace anoa
