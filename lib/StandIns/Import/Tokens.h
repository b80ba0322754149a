// The scanner's half of an import.
#pragma once

#include "anoa/StandIns/Import.h"

namespace anoa {

struct ImportedTokens {
  /// Those that some rule returns for some text, and those returned at the end of the input.
  TokenSet matched;
  TokenSet atEnd;
  /// Those in the grammar's rules.
  TokenSet used;
};

/// Gives `grammar`, a copy of the parser's, its modes and patterns.
ImportedTokens importTokens(Grammar& grammar, const BisonFile& parser, const FlexFile& scanner,
                            Diagnostics& diagnostics);

} // namespace anoa
