#include "SharedNames.h"

#include "CppStatements.h"
#include "anoa/Support/CppNames.h"

namespace anoa {

SharedNames findSharedNames(const Grammar& grammar) {
  SharedNames shared;
  for (const Parameter& parameter : grammar.parameters)
    shared.parameters.insert(cppIdentifier(parameter.name));

  llvm::StringSet<> globals;
  for (const Code& code : llvm::concat<const Code>(grammar.headerCode, grammar.sourceCode))
    for (const auto& name : freeNames(tokenizeCode(code.text)))
      globals.insert(name.getKey());

  for (const Pattern& pattern : grammar.patterns) {
    if (!pattern.action)
      continue;
    Diagnostics ignored;
    std::optional<CppOutline> outline = outlineBlock(*pattern.action, ignored);
    for (const auto& entry : freeNames(tokenizeCode(pattern.action->text))) {
      llvm::StringRef name = entry.getKey();
      bool isLocal = outline && outline->locals.contains(name);
      if (!isLocal && (shared.parameters.contains(name) || globals.contains(name)))
        shared.scanner.insert(name);
    }
  }
  return shared;
}

} // namespace anoa
