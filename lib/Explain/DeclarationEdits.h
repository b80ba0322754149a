// Changed precedence levels, new tokens and `%expect`, as edits of a file's declarations.
#pragma once

#include "Changes.h"

namespace anoa {

/// Adds to `edits`. False if it cannot find where a declaration stands or should go, or if
/// an alternative has an `%expect` of its own, which the change might make wrong.
bool editDeclarations(const GrammarChanges& changes, llvm::StringRef text,
                      std::vector<SourceEdit>& edits);

} // namespace anoa
