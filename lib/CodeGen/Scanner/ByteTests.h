// The cheapest C++ that tests for a set of bytes.
#pragma once

#include "anoa/Automata/ByteSet.h"
#include "anoa/Support/CodeWriter.h"

namespace anoa {

/// The set as a type, in the words of `anoa::rt::ByteSets`: `OneOf<Range<'0', '9'>>`.
std::string bytesType(const ByteSet& set);

/// A condition on `byte`. Whether it holds for the bytes outside `possible` does not matter.
std::string byteTest(const ByteSet& set, const std::string& byte,
                     const ByteSet& possible = ~ByteSet());

} // namespace anoa
