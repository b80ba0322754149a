// The tests that the loop of a left-recursive rule makes before it takes an operator. They read the
// variable `context`, which says who called the rule, and return by `goto done`.
#pragma once

#include "../Names.h"
#include "anoa/Plan/Descent.h"
#include "anoa/Support/CodeWriter.h"

namespace anoa {

/// Goes before the code of the operators' branch. It also sets the variable `operand`.
void writeLevelTest(CodeWriter& out, const Names& names, const OperatorLoop& loop,
                    const OperatorLoop::Operators& operators);

/// Returns at once where the next byte begins no operator of this context.
void writeEarlyReturn(CodeWriter& out, const OperatorLoop& loop);

} // namespace anoa
