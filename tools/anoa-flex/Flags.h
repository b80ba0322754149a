// Flex's command line.
#pragma once

#include "anoa/Driver/Flex.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace anoa {

struct FlexCommand : FlexRequest {
  std::vector<std::string> inputs;
  bool wantsHelp = false;
  bool wantsVersion = false;
};

llvm::Expected<FlexCommand> parseFlexCommand(llvm::ArrayRef<const char*> arguments);

extern const char* const FlexHelp;

} // namespace anoa
