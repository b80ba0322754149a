// From a file to a Grammar. Both functions give nothing after an error, and report as many errors
// as they can in one run.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa {

/// Reads a spec or a Bison file. Unless it is named *.anoa, *.y or *.yy, a `%%` line makes it
/// Bison's. A spec also goes through checkGrammar.
std::optional<Grammar> readGrammar(const Sources& file, Diagnostics& diagnostics);

/// Reads a spec and resolves its names. Its rules may still be unused or unproductive.
std::optional<Grammar> readSpec(const Sources& file, Diagnostics& diagnostics);

} // namespace anoa
