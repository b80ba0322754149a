// Changed precedence levels and new tokens, as edits of a file's declarations.
#pragma once

#include "Changes.h"

namespace anoa {

/// Adds to `edits`. False if it cannot find where a declaration stands or should go.
bool editDeclarations(const GrammarChanges& changes, llvm::StringRef text,
                      std::vector<SourceEdit>& edits);

} // namespace anoa
