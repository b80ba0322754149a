// Changed, copied, dropped and new alternatives, as edits of a file's rules.
#pragma once

#include "Changes.h"
#include "WrittenText.h"

namespace anoa {

/// Adds to `edits`. False if some action would be lost, or would mean something else.
bool editRules(const GrammarChanges& changes, llvm::StringRef text, std::vector<SourceEdit>& edits);

} // namespace anoa
