// Packed tables as C++ for namespace scope.
#pragma once

#include "anoa/Tables/Earley.h"

namespace anoa {

/// Defines `constexpr anoa::rt::Tables NAME`, after arrays called `NAME_...`.
std::string writeTables(const PackedTables& tables, llvm::StringRef name);
/// The same for an `anoa::rt::EarleyTables`.
std::string writeTables(const PackedEarleyTables& tables, llvm::StringRef name);

} // namespace anoa
