// Sets of bytes, and the cheapest C++ that tests for them.
#pragma once

#include "anoa/Automata/Regex.h"

#include <bitset>
#include <string>

namespace anoa {

using ByteSet = std::bitset<256>;

ByteSet bytesOf(LetterRange range);
std::vector<unsigned> elementsOf(const ByteSet& set);

/// `'a'`, or a number.
std::string byteLiteral(unsigned byte);

/// `case 'a': case 'b':`, on as many lines as it takes.
std::string caseLabels(const ByteSet& set);

/// The set as an `anoa::rt::Bytes` type.
std::string bytesType(const ByteSet& set);

/// A condition on `byte`. Whether it holds for the bytes outside `possible` does not matter.
std::string byteTest(const ByteSet& set, const std::string& byte,
                     const ByteSet& possible = ~ByteSet());

} // namespace anoa
