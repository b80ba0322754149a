// `EOF` in a rule. It is the end token itself, so the analysis sees one lookahead there, and every
// parser makes the same choice on it. Reading it takes no text, so it can be read again:
//
//   file : line* EOF ;      On "a", line reads the end, then file does, and then the start
//   line : ID (NL | EOF) ;  machine, which accepts.
#pragma once

#include "anoa/Grammar/Net.h"

namespace anoa {

constexpr llvm::StringLiteral EndTokenName = "EOF";

/// Reports a loop or a recursion that can go round on `EOF` alone, where a parser would never
/// stop. False if there is one.
bool checkEndLoops(const Grammar& grammar, const Net& net, Diagnostics& diagnostics);

} // namespace anoa
