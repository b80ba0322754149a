// Sets of bytes.
#pragma once

#include "anoa/Automata/Regex.h"

#include <bitset>
#include <string>

namespace anoa {

using ByteSet = std::bitset<256>;

ByteSet bytesOf(LetterRange range);
std::vector<unsigned> elementsOf(const ByteSet& set);
LetterSet rangesOf(const ByteSet& set);

/// The set as a class in a pattern: `[0-9a-f]`, or `[^"\n]` where that is shorter.
std::string describeBytes(const ByteSet& set);

} // namespace anoa
