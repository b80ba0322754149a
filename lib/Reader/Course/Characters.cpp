#include "Characters.h"

#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

#include <string_view>

namespace anoa::printed {
namespace {

using Codes = std::u32string_view;

/// Each of the first stands for the second. The private codes are those of the Symbol and Wingdings
/// fonts, which slides paste.
constexpr std::pair<Codes, Codes> LookAlikes[] = {
    {U"\u00AD\u200C\u200D\u200E\u200F\u2060\u2061\u2062\u2063\uFE0E\uFE0F\uFEFF", U""},
    {U"\v\r\u2000\u2001\uF020⎧⎩⎪⎫⎬⎭\uF8F1\uF8F3\uF8F4", U" "},
    {U"\uF8F2", U"⎨"},
    {U"\f\u0085\u2028\u2029", U"\n"},
    {U"⟶➝➞➔➜➙⭢🡒🡪↦⟼\uF0AE\uF0E0", U"→"},
    {U"⟹\uF0DE", U"⇒"},
    {U"⩴", U"::="},
    {U"≔", U":="},
    {U"∷", U"::"},
    {U"∶", U":"},
    {U"│┃¦❘⏐ǀ⎮\uF07C\uF0BD", U"|"},
    {U"ϵɛℇԑ\uF065", U"ε"},
    {U"\uF06C", U"λ"},
    {U"∊єЄ\uF0CE", U"∈"},
    {U"′ʹʼ´\uF0A2", U"′"},
    {U"″", U"′′"},
    {U"‴", U"′′′"},
    {U"‒—", U"-"},
    {U"⋆⁎✱\uF02A", U"*"},
    {U"\u2329\u3008‹", U"⟨"},
    {U"\u232A\u3009›", U"⟩"},
    {U"⋯", U"…"},
    {U"ℎ", U"h"},
    {U"ﬀ", U"ff"},
    {U"ﬁ", U"fi"},
    {U"ﬂ", U"fl"},
    {U"ﬃ", U"ffi"},
    {U"ﬄ", U"ffl"}};

constexpr Codes Subscripts = U"₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";
constexpr Codes PlainSubscripts = U"0123456789aehijklmnoprstuvx";
constexpr Codes Superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵏᵐ";
constexpr Codes PlainSuperscripts = U"0123456789+-nikm";

constexpr std::pair<llvm::StringLiteral, char32_t> LatexCommands[] = {
    {"to", U'→'},      {"rightarrow", U'→'}, {"longrightarrow", U'→'}, {"mid", U'|'},
    {"epsilon", U'ε'}, {"varepsilon", U'ε'}, {"lambda", U'λ'}};

/// Unicode repeats each alphabet in bold, italics and other faces, and ASCII in full width.
char32_t withoutFace(char32_t code) {
  constexpr Codes Greek = U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ";
  if (code >= 0x1D400 && code <= 0x1D6A3) {
    char32_t index = (code - 0x1D400) % 52;
    return index < 26 ? 'A' + index : 'a' + index - 26;
  }
  if (code >= 0x1D6A8 && code <= 0x1D7C9)
    return Greek[(code - 0x1D6A8) % Greek.size()];
  if (code >= 0x1D7CE && code <= 0x1D7FF)
    return '0' + (code - 0x1D7CE) % 10;
  return code >= 0xFF01 && code <= 0xFF5E ? code - 0xFF01 + '!' : code;
}

std::optional<char32_t> takeLatexCommand(llvm::StringRef& text) {
  if (!text.starts_with("\\"))
    return std::nullopt;
  llvm::StringRef name = text.drop_front().take_while(llvm::isAlpha);
  for (auto [command, code] : LatexCommands)
    if (name == command) {
      text = text.drop_front(name.size() + 1);
      return code;
    }
  return std::nullopt;
}

/// False if the character has no plain form and cannot be seen.
bool appendPlain(char32_t code, Span span, llvm::StringRef written, std::vector<Character>& all) {
  using enum Character::Height;
  for (auto [forms, plain] : LookAlikes)
    if (forms.find(code) != Codes::npos) {
      for (char32_t each : plain)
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
