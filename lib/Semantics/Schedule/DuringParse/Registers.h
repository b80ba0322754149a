// From variables to the registers that hold them.
#pragma once

#include "anoa/Semantics/AttributedNet.h"

namespace anoa {

struct RegisterMap {
  IdVector<VariableId, RegisterId> own;
  /// Where a variable's value is found. That is not its own register if it is an inherited
  /// attribute that only ever copies a value that never changes: the two then share it.
  IdVector<VariableId, RegisterId> shared;
  /// The registers to fill from the symbol of an occurrence: its own, and those of its twins.
  IdVector<OccurrenceId, std::vector<RegisterId>> filled;
  /// Whether any statement reads the variable.
  IdVector<VariableId, bool> isRead;
};

/// Fills the registers of `machines` and of its rules.
RegisterMap assignRegisters(const Grammar& grammar, const Equations& equations,
                            AttributedNet& machines);

} // namespace anoa
