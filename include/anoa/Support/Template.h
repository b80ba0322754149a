// The fixed text of a generated file, with gaps for what depends on the grammar.
//
//   int ${prefix}parse (void)           a value
//   %if pure                            lines kept if a flag is on (`!pure`: off); these nest
//   %else
//   %end
//   %if locations: *++yylsp = yylloc;   one such line
//   %part tables                        what a function writes
//
// A directive starts its line. A name that was never set is a bug, and aborts.
#pragma once

#include "anoa/Support/CodeWriter.h"

#include "llvm/ADT/StringMap.h"

#include <functional>

namespace anoa {

struct Template {
  llvm::StringMap<bool> flags;
  llvm::StringMap<std::string> values;
  llvm::StringMap<std::function<void(CodeWriter&)>> parts;

  void expand(llvm::StringRef text, CodeWriter& out) const;
};

} // namespace anoa
