// Rule numbers on the right of a page: `(1)` or `[1]` after an alternative, `1` far to its right,
// or the number of an equation, such as `(4.1)`.
#pragma once

#include "Page.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa::printed {

/// These depend on the arrow that the page uses.
struct RuleStarts {
  llvm::function_ref<bool(const Item&)> isDefining;
  llvm::function_ref<bool(llvm::ArrayRef<Item>)> beginsRule;
};

/// They are rule numbers, and not terminals, if they count up through the page.
void dropNumbersAfter(std::vector<Items>& lines, RuleStarts starts, Page& page,
                      Diagnostics& diagnostics);

} // namespace anoa::printed
