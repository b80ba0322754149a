#include "anoa/Support/Typography.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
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

constexpr std::pair<llvm::StringLiteral, char32_t> LatexCommands[] = {
    {"to", U'→'},     {"rightarrow", U'→'}, {"longrightarrow", U'→'}, {"mid", U'|'},
    {"vert", U'|'},   {"epsilon", U'ε'},    {"varepsilon", U'ε'},     {"lambda", U'λ'},
    {"Lambda", U'Λ'}, {"Sigma", U'Σ'},      {"emptyset", U'∅'},       {"varnothing", U'∅'},
    {"cup", U'∪'},    {"cap", U'∩'},        {"setminus", U'∖'},       {"neg", U'¬'},
    {"lnot", U'¬'},   {"cdot", U'·'},       {"circ", U'∘'},           {"times", U'×'},
    {"ast", U'*'},    {"star", U'*'},       {"left", U' '},           {"right", U' '}};

} // namespace

std::optional<Codes> lookAlikeOf(char32_t code) {
  for (auto [forms, plain] : LookAlikes)
    if (forms.find(code) != Codes::npos)
      return plain;
  return std::nullopt;
}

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

} // namespace anoa
