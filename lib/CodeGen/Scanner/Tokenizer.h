// The generated `struct Tokenizer`, which gives all tokens one by one, and the scanner actions.
#pragma once

#include "../Names.h"
#include "Matchers.h"

namespace anoa {

/// `struct ScannerActions`, after `struct Parameters`.
void writeScannerActions(CodeWriter& out, const Grammar& grammar, const Names& names,
                         const ScannerPlan& plan, const Sources& file);

/// Goes after `struct Matchers`. It is constructed from the text, and if there are actions also
/// from a Report and the Parameters.
void writeTokenizer(CodeWriter& out, const Grammar& grammar, const Names& names,
                    const ScannerPlan& plan);

} // namespace anoa
