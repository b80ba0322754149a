// The state that lies outside the rules, and which of it a statement may share with the scanner.
//
//   %source { int line = 1; int current_line() { return line; } }
//   %skip '\n' { ++line; };
//
// Here a statement that calls current_line() has to run before the next token is scanned. It does
// not steer the scanner, since it changes nothing that an action reads.
#pragma once

#include "Touch.h"
#include "anoa/Semantics/Equations.h"

namespace anoa {

class OutsideState {
public:
  explicit OutsideState(const Grammar& grammar);

  const Surroundings surroundings;

  /// A parameter that holds only its own value, and that no code changes.
  bool isFixedParameter(llvm::StringRef name) const;
  /// Sets the traits that concern the scanner, for a statement that has `reach`.
  void noteSharing(const Reach& reach, Traits& traits) const;
  /// Whether a scanner action has this name of the spec's, be it only that of a constant.
  bool isInAction(llvm::StringRef name) const { return scannerNames.contains(name); }
  bool isReachedByAction(llvm::StringRef variable) const {
    return scanner.variables.contains(variable);
  }

private:
  void readAction(const Code& action, const llvm::StringSet<>& globals);
  void noteChangedParameters(const CppText& code);

  llvm::StringSet<> changedParameters;
  /// Of all scanner actions.
  Reach scanner;
  /// The parameters and the names from `%header` and `%source` that stand in one.
  llvm::StringSet<> scannerNames;
};

} // namespace anoa
