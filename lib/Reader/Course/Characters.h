// The characters of a page, without its typography. A PDF gives `𝑆 → 𝑎𝑆₁ ∣ 𝜀` for `S → aS1 | ε`.
#pragma once

#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa::printed {

struct Character {
  enum class Height { Line, Subscript, Superscript };

  char32_t code = 0;
  Height height = Height::Line;
  Span span;
  bool isLetter = false;

  bool is(char32_t other) const { return code == other && height == Height::Line; }
  bool isDigit() const { return code >= '0' && code <= '9'; }
};

/// Every prime becomes U+2032, every arrow U+2192, and every blank but a tab a space. Reports bytes
/// that are not UTF-8 and characters that cannot be seen.
std::vector<Character> readCharacters(const Sources& file, Diagnostics& diagnostics);

} // namespace anoa::printed
