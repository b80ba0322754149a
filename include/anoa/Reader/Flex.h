// The reader of Flex files.
#pragma once

#include "anoa/Reader/FlexFile.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa {

/// Reads the files from `first` on as one. Gives nothing after an error. `options` are those of the
/// command line.
std::optional<FlexFile> readFlex(const Sources& sources, Diagnostics& diagnostics,
                                 FlexOptions options = {}, FileId first = MainFile);

/// Whether `path` has an extension of Flex files, such as `.l` or `.lex`.
bool isFlexPath(llvm::StringRef path);

struct FlexOptionProblem {
  std::string message;
  /// The option that was probably meant, if there is one.
  std::string suggestion;
};

/// Applies `%option name` or `%option name="value"`. Gives what is wrong with it, if anything is.
std::optional<FlexOptionProblem> setFlexOption(FlexOptions& options, llvm::StringRef name,
                                               std::optional<llvm::StringRef> value = std::nullopt);

} // namespace anoa
