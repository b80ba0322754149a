// What follows for other statements from those that share state with the scanner.
#include "ScannerState.h"

#include <set>

namespace anoa {

void followScannerState(Equations& equations) {
  auto typeOf = [&](const Access& access) {
    AttributeId attribute = equations.variables[access.variable].attribute;
    return attribute ? llvm::StringRef(equations.attributes[attribute].type.text) : "";
  };
  std::set<llvm::StringRef> types;
  for (const Statement& statement : equations.statements)
    for (const Access& access : statement.accesses)
      if (access.holdsScannerState)
        types.insert(typeOf(access));
  for (Statement& statement : equations.statements)
    for (const Access& access : statement.accesses)
      if (!statement.isCopy && !statement.isImplied && types.contains(typeOf(access))) {
        statement.traits.feedsScanner = true;
        statement.traits.steersScanner |= !typeOf(access).ltrim().starts_with("const");
      }
}

Equations withLooserOrder(const Grammar& grammar, Equations equations, bool keepsVariables) {
  for (Statement& statement : equations.statements) {
    Traits& traits = statement.traits;
    traits.feedsScanner = traits.visiblyFeedsScanner();
    traits.isOpaque &=
        traits.isEffect || traits.feedsScanner || (keepsVariables && !statement.named.empty());
    traits.computes = false;
  }
  spreadTraits(grammar, equations);
  return equations;
}

} // namespace anoa
