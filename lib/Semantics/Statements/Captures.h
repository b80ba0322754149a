// A `%param` and `@x.line` are members of the generated struct, so `[=]` would capture only `this`.
// Inside a lambda they go by the name of a local instead, and are captured as in a plain function.
#pragma once

#include "Mentions.h"
#include "TokenEditor.h"

namespace anoa {

void rewriteCaptures(TokenEditor& editor, const Surroundings& surroundings,
                     const StatementTokens& tokens, const Mentions& mentions,
                     std::vector<Fragments>& prelude);

} // namespace anoa
