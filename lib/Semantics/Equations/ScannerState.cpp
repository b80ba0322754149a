// What follows for other statements from those that share state with the scanner.
#include "ScannerState.h"

#include <map>

namespace anoa {

void followScannerState(const Surroundings& surroundings, Equations& equations) {
  auto typeOf = [&](const Access& access) {
    AttributeId attribute = equations.variables[access.variable].attribute;
    return attribute ? llvm::StringRef(equations.attributes[attribute].type.text) : "";
  };
  std::map<llvm::StringRef, TypeFacts> types;
  for (const Statement& statement : equations.statements)
    for (const Access& access : statement.accesses)
      if (access.holdsScannerState)
        types[typeOf(access)] =
            surroundings.factsOf(equations.variables[access.variable].attribute);
  for (Statement& statement : equations.statements)
    for (const Access& access : statement.accesses)
      if (!statement.isCopy && !statement.isImplied && types.contains(typeOf(access))) {
        statement.traits.feedsScanner = true;
        statement.traits.steersScanner |= !types[typeOf(access)].seemsReadOnly();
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
