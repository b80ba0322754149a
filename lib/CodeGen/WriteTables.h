// Packed tables as C++ for namespace scope.
#pragma once

#include "anoa/Support/CodeWriter.h"
#include "anoa/Tables/Earley.h"

namespace anoa {

/// Each defines the constant `tables`, after arrays called `tables_...`.
void writeTables(CodeWriter& out, const PackedTables& tables);
void writeTables(CodeWriter& out, const PackedLookaheadTables& tables);
void writeTables(CodeWriter& out, const PackedEarleyTables& tables);

} // namespace anoa
