// Parser rules as the rules of a spec.
#pragma once

#include "Tokens.h"

namespace anoa::antlr {

/// Also chooses the entry rules.
void addRules(const File& file, TokenTable& tokens, Grammar& grammar, Diagnostics& diagnostics);

} // namespace anoa::antlr
