// Whether a parser has to read on to make some choice, and how it gets the tokens for that.
#pragma once

#include "anoa/Analysis/Lr.h"
#include "anoa/Grammar/Scanner.h"

namespace anoa {

struct LookaheadPlan {
  /// What a soft token may be for a reading that does not take it.
  enum class SoftRivals {
    No,
    /// Another token with the same text, so that the scanner need not go back.
    SameText,
    Any
  };

  SoftRivals rivals = SoftRivals::No;
  /// One place that needs it, and a clause that says why.
  Note why;
};

/// Under `%lookahead`: a soft token that can come next together with a token that it hides. `soft`
/// may be null.
std::optional<Note> findSoftRivals(const Grammar& grammar, const LrAutomaton& automaton,
                                   const SoftTokens* soft);

/// Whether the order of readings has a say anywhere, be it at generation time.
bool hasOpenChoices(const Grammar& grammar, const LrAutomaton& automaton, const SoftTokens* soft);

/// Nothing if the next token always decides.
std::optional<LookaheadPlan> planLookahead(const Grammar& grammar, const Net& net,
                                           const LrAutomaton& automaton, const SoftTokens* soft);

} // namespace anoa
