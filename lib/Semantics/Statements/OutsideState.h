// The state that lies outside the rules, and which of it a statement may share with the scanner.
//
//   %source { int line = 1; int current_line() { return line; } }
//   %skip '\n' { ++line; };
//
// Here a statement that calls current_line() has to run before the next token is scanned. It does
// not steer the scanner, since it changes nothing that an action reads.
#pragma once

#include "Touch.h"
#include "Usage.h"

namespace anoa {

class OutsideState {
public:
  /// `attributes` is as for Surroundings.
  OutsideState(const Grammar& grammar, const IdVector<AttributeId, Attribute>& attributes);

  const Surroundings surroundings;

  /// A parameter that holds only its own value, and that no code changes.
  bool isFixedParameter(llvm::StringRef name) const;
  /// The variables from outside that a statement can reach. Also sets what the traits and the
  /// accesses of `usage` say of the scanner.
  std::vector<NamedVariable> follow(const Equations& equations, const StatementTokens& tokens,
                                    const Mentions& mentions, Usage& usage) const;

private:
  void readAction(const Code& action, const llvm::StringSet<>& globals);
  void noteChangedParameters(const CppText& code);
  bool hasGlobal(const Reach& reach) const;
  void noteSharing(const Reach& reach, Traits& traits) const;

  llvm::StringSet<> changedParameters;
  /// Of all scanner actions.
  Reach scanner;
  /// An action that decides on tokens or modes calls code that the spec does not show.
  bool decidesUnseen = false;
  /// The parameters and the names from `%header` and `%source` that stand in one.
  llvm::StringSet<> scannerNames;
};

} // namespace anoa
