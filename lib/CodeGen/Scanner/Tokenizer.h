// The generated `struct Tokenizer`, which gives all tokens one by one, and the scanner actions.
#pragma once

#include "../Names.h"
#include "Matchers.h"

namespace anoa {

bool hasScannerActions(const Grammar& grammar);
/// Whether the spec leaves some token to a scanner action or to the user's own scanner.
bool hasTokensWithoutPattern(const Grammar& grammar);
/// Whether tokens have to be scanned one by one, and not as the parser directs.
bool needsTokenStream(const Grammar& grammar);

/// `struct ScannerActions`, after `struct Parameters`.
void writeScannerActions(CodeWriter& out, const Grammar& grammar, const Names& names,
                         const Sources& file);

/// Goes after `struct Matchers`. It is constructed from the text, and if there are actions also
/// from a Report and the Parameters.
void writeTokenizer(CodeWriter& out, const Grammar& grammar, Matchers& matchers);

} // namespace anoa
