// Operations on sets of letters.
#pragma once

#include "anoa/Automata/Regex.h"

#include <optional>
#include <string_view>

namespace anoa {

constexpr uint32_t MaxByte = 0xFF;
constexpr uint32_t MaxCodePoint = 0x10FFFF;

/// Makes a LetterSet of ranges in any order.
LetterSet normalize(std::vector<LetterRange> ranges);

LetterSet unite(const LetterSet& a, const LetterSet& b);
LetterSet intersect(const LetterSet& a, const LetterSet& b);
LetterSet subtract(const LetterSet& a, const LetterSet& b);
/// The letters of 0..maxLetter that `set` lacks.
LetterSet complement(const LetterSet& set, uint32_t maxLetter);

bool contains(const LetterSet& set, uint32_t letter);
size_t countLetters(const LetterSet& set);

/// The ASCII characters of `[:name:]`, such as `alpha`.
std::optional<LetterSet> posixClass(std::string_view name);

} // namespace anoa
