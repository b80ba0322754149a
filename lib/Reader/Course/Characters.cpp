#include "Characters.h"

#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Spelling.h"
#include "anoa/Support/Typography.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

#include <string_view>

namespace anoa::printed {
namespace {

using Codes = std::u32string_view;

constexpr Codes Subscripts = U"₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";
constexpr Codes PlainSubscripts = U"0123456789aehijklmnoprstuvx";
constexpr Codes Superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵏᵐ";
constexpr Codes PlainSuperscripts = U"0123456789+-nikm";

/// False if the character has no plain form and cannot be seen.
bool appendPlain(char32_t code, Span span, llvm::StringRef written, std::vector<Character>& all) {
  using enum Character::Height;
  if (std::optional<Codes> shown = lookAlikeOf(code)) {
    for (char32_t each : *shown)
      all.push_back({each, Line, span});
    return true;
  }
  // Typographic quotes stay, since they show which end of a quotation they are.
  std::optional<PlainForm> plain = plainForm(written);
  if (plain && plain->character != '\'' && plain->character != '"')
    all.push_back({static_cast<char32_t>(plain->character), Line, span});
  else if (size_t low = Subscripts.find(code); low != Codes::npos)
    all.push_back({PlainSubscripts[low], Subscript, span});
  else if (size_t high = Superscripts.find(code); high != Codes::npos)
    all.push_back({PlainSuperscripts[high], Superscript, span});
  else if (code == '\n' || code == '\t' || llvm::sys::unicode::isPrintable(static_cast<int>(code)))
    all.push_back({withoutFace(code), Line, span});
  else
    return false;
  return true;
}

void markLetters(std::vector<Character>& all) {
  std::optional<LetterSet> letters;
  for (Character& character : all) {
    uint32_t code = character.code;
    if (code < 0x80) {
      character.isLetter = llvm::isAlpha(static_cast<char>(code));
      continue;
    }
    if (!letters)
      letters = unicodeProperty("L").value_or(UnicodeProperty()).letters;
    auto range = llvm::partition_point(*letters, [&](LetterRange r) { return r.high < code; });
    character.isLetter = range != letters->end() && range->low <= code;
  }
}

} // namespace

std::vector<Character> readCharacters(const Sources& file, Diagnostics& diagnostics) {
  std::vector<Character> all;
  size_t end = file.files()[MainFile].span.end;
  for (llvm::StringRef rest = file.text(MainFile); !rest.empty();) {
    llvm::StringRef before = rest;
    std::optional<uint32_t> code = takeLatexCommand(rest);
    if (!code)
      code = takeCodePoint(rest);
    Span span{end - before.size(), end - rest.size()};
    if (!code && plainForm(before))
      code = ' ';
    if (!code) {
      diagnostics.error({"bad-encoding"}, span,
                        "byte 0x{:02X} is not UTF-8; save the file as UTF-8",
                        static_cast<unsigned char>(before.front()));
      return {};
    }
    if (!appendPlain(*code, span, before, all)) {
      diagnostics.error({"unexpected-character"}, span,
                        "unexpected character U+{:04X}; type the sign that the page shows here",
                        *code);
      return {};
    }
  }
  markLetters(all);
  return all;
}

} // namespace anoa::printed
