// The C++ of typed trees and comments.
#pragma once

#include "Interface.h"

namespace anoa {

/// The namespace `ast`, inside the grammar's.
void writeViews(CodeWriter& out, const Interface& api);

/// The tables that label a tree and find its comments, as far as the grammar needs them.
void writeTreeTables(CodeWriter& out, const Interface& api);

} // namespace anoa
