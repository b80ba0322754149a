// Runs Graphviz, for the writers of pictures.
#pragma once

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>

namespace anoa {

/// The output of `dot -TFORMAT…` on `source`. Fails if `dot` is not on the PATH, fails itself, or
/// takes more than a minute.
llvm::Expected<std::string> runGraphviz(llvm::StringRef source,
                                        llvm::ArrayRef<llvm::StringRef> formats);

} // namespace anoa
