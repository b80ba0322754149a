// The mistakes in a spec that leave it valid, but make its parser refuse or misread good input.
//
//   %token NUM = /-?\d+/;                 "1-1" is two numbers.
//   sum : NUM ('-' NUM)* ;                The cure is `%soft NUM;`.
//
// A warning shows such a text, and the runtime's own matcher has scanned it. A text that a spec
// may well refuse on purpose, such as a keyword in place of a name, draws none. The searches are
// bounded, and give up in silence.
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Support/Sources.h"

namespace anoa {

/// `grammar` was read from a spec in `sources`.
void warnOfTraps(const Sources& sources, const Grammar& grammar, const ScannerDfa& scanner,
                 const SyntaxAnalysis& syntax, Diagnostics& diagnostics);

} // namespace anoa
