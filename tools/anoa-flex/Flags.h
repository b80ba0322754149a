// Flex's command line.
#pragma once

#include "anoa/Reader/FlexFile.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace anoa {

struct FlexCommand {
  FlexOptions options;
  std::vector<std::string> inputs;
  /// The arguments of -D.
  std::vector<std::string> macros;
  std::string backupFile = "lex.backup";
  bool wantsHelp = false;
  bool wantsVersion = false;
};

llvm::Expected<FlexCommand> parseFlexCommand(llvm::ArrayRef<const char*> arguments);

extern const char* const FlexHelp;

} // namespace anoa
