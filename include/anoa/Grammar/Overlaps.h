// Which patterns match a text, and not just which one wins it. Messages use this to say why a
// text was not taken for the token that it looks like.
#pragma once

#include "anoa/Automata/PatternList.h"
#include "anoa/Grammar/Grammar.h"

namespace anoa {

/// An automaton with one start for the tokens' patterns of all modes, without the literals. Its
/// tags and matches are indices of PatternIds. To stay small it knows only ASCII and the characters
/// of literals. Gives nothing if it is large all the same.
std::optional<PatternDfa> buildOverlapDfa(const Grammar& grammar);

} // namespace anoa
