// A part of the scanner's automaton as a C++ function of labels and jumps.
#pragma once

#include "anoa/Automata/Automaton.h"
#include "anoa/Automata/ByteSet.h"
#include "anoa/Support/CodeWriter.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa {

struct MatchRequest {
  uint32_t mode = 0;
  /// What the caller knows of the first byte.
  ByteSet firstBytes = ~ByteSet();
  /// For each pattern that is wanted, the C++ for its kind; empty for the others.
  std::vector<std::string> kinds;
};

/// Writes the body of a member `Hit f(Ptr p)` of an `anoa::rt::Cursor`, and returns its number of
/// states. If the longest match at `p` is wanted the function gives it; otherwise it may give
/// `no_match` without reading all of it.
size_t writeMatchBody(CodeWriter& out, const Dfa& dfa, const MatchRequest& request);

} // namespace anoa
