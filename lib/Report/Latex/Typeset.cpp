// From text to LaTeX that pdflatex takes: escapes, mathematical signs, widths and places to break.
#include "../Runs.h"
#include "Latex.h"

#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Format.h"

#include "llvm/ADT/StringExtras.h"

#include <string_view>

namespace anoa::report {
namespace {

constexpr double TypewriterEms = 0.525, BlankEms = 0.34;
/// A word may break once it is this wide.
constexpr double LongestWordEms = 12;

struct MathSymbol {
  char32_t letter;
  const char* code;
};

// clang-format off
constexpr MathSymbol MathSymbols[] = {
    {U'α', "\\alpha"}, {U'β', "\\beta"}, {U'γ', "\\gamma"}, {U'δ', "\\delta"},
    {U'ε', "\\varepsilon"}, {U'ϵ', "\\epsilon"}, {U'ζ', "\\zeta"}, {U'η', "\\eta"},
    {U'θ', "\\theta"}, {U'ϑ', "\\vartheta"}, {U'ι', "\\iota"}, {U'κ', "\\kappa"},
    {U'λ', "\\lambda"}, {U'μ', "\\mu"}, {U'µ', "\\mu"}, {U'ν', "\\nu"}, {U'ξ', "\\xi"},
    {U'ο', "o"}, {U'π', "\\pi"}, {U'ϖ', "\\varpi"}, {U'ρ', "\\rho"}, {U'ϱ', "\\varrho"},
    {U'σ', "\\sigma"}, {U'ς', "\\varsigma"}, {U'τ', "\\tau"}, {U'υ', "\\upsilon"},
    {U'φ', "\\varphi"}, {U'ϕ', "\\phi"}, {U'χ', "\\chi"}, {U'ψ', "\\psi"}, {U'ω', "\\omega"},
    {U'Α', "A"}, {U'Β', "B"}, {U'Γ', "\\Gamma"}, {U'Δ', "\\Delta"}, {U'Ε', "E"}, {U'Ζ', "Z"},
    {U'Η', "H"}, {U'Θ', "\\Theta"}, {U'Ι', "I"}, {U'Κ', "K"}, {U'Λ', "\\Lambda"}, {U'Μ', "M"},
    {U'Ν', "N"}, {U'Ξ', "\\Xi"}, {U'Ο', "O"}, {U'Π', "\\Pi"}, {U'Ρ', "P"}, {U'Σ', "\\Sigma"},
    {U'Τ', "T"}, {U'Υ', "\\Upsilon"}, {U'Φ', "\\Phi"}, {U'Χ', "X"}, {U'Ψ', "\\Psi"},
    {U'Ω', "\\Omega"},
    {U'→', "\\rightarrow"}, {U'←', "\\leftarrow"}, {U'↔', "\\leftrightarrow"},
    {U'↑', "\\uparrow"}, {U'↓', "\\downarrow"}, {U'⇒', "\\Rightarrow"}, {U'⇐', "\\Leftarrow"},
    {U'⇔', "\\Leftrightarrow"}, {U'⟶', "\\longrightarrow"}, {U'⟹', "\\Longrightarrow"},
    {U'↦', "\\mapsto"}, {U'⇝', "\\rightsquigarrow"}, {U'↝', "\\rightsquigarrow"},
    {U'•', "\\bullet"}, {U'∙', "\\bullet"}, {U'·', "\\cdot"}, {U'⋅', "\\cdot"}, {U'∘', "\\circ"},
    {U'⊣', "\\dashv"}, {U'⊢', "\\vdash"}, {U'⊥', "\\bot"}, {U'⊤', "\\top"}, {U'⊨', "\\models"},
    {U'⟨', "\\langle"}, {U'⟩', "\\rangle"}, {U'〈', "\\langle"}, {U'〉', "\\rangle"},
    {U'⌈', "\\lceil"}, {U'⌉', "\\rceil"}, {U'⌊', "\\lfloor"}, {U'⌋', "\\rfloor"},
    {U'∅', "\\emptyset"}, {U'∈', "\\in"}, {U'∉', "\\notin"}, {U'∪', "\\cup"}, {U'∩', "\\cap"},
    {U'⊂', "\\subset"}, {U'⊆', "\\subseteq"}, {U'⊃', "\\supset"}, {U'⊇', "\\supseteq"},
    {U'∖', "\\setminus"}, {U'¬', "\\neg"}, {U'∧', "\\wedge"}, {U'∨', "\\vee"},
    {U'∀', "\\forall"}, {U'∃', "\\exists"}, {U'≠', "\\neq"}, {U'≤', "\\leq"}, {U'≥', "\\geq"},
    {U'≡', "\\equiv"}, {U'≢', "\\not\\equiv"}, {U'≈', "\\approx"}, {U'∼', "\\sim"},
    {U'×', "\\times"}, {U'÷', "\\div"}, {U'±', "\\pm"}, {U'−', "-"}, {U'∗', "\\ast"},
    {U'⋆', "\\star"}, {U'⊕', "\\oplus"}, {U'⊗', "\\otimes"}, {U'∞', "\\infty"}, {U'√', "\\surd"},
    {U'∣', "|"}, {U'│', "|"}, {U'‖', "\\|"}, {U'♯', "\\sharp"}, {U'□', "\\square"},
    {U'■', "\\blacksquare"}, {U'◇', "\\diamond"}, {U'△', "\\triangle"}, {U'✓', "\\checkmark"},
    {U'▷', "\\triangleright"}, {U'◁', "\\triangleleft"}, {U'…', "\\ldots"}, {U'⋯', "\\cdots"},
    {U'′', "'"}, {U'″', "''"}, {U'‴', "'''"}, {U'≔', ":="}};
// clang-format on

/// In each pair, the second has what the first raises or lowers.
constexpr std::u32string_view Subscripts = U"₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ";
constexpr std::string_view Lowered = "0123456789+-=()aeoxhklmnpstijruv";
constexpr std::u32string_view Superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵏᵐᴿ";
constexpr std::string_view Raised = "0123456789+-=()nikmR";
static_assert(Subscripts.size() == Lowered.size() && Superscripts.size() == Raised.size());

/// Whether LaTeX reads the UTF-8 of this letter with no further package.
bool isReadAsItIs(char32_t letter) {
  return letter >= 0xC0 && letter <= 0x17E
             ? std::u32string_view(U"ĦħĲĳĸĿŀŉŦŧ").find(letter) == std::u32string_view::npos
             : std::u32string_view(U"¡£§©«°¶»¿–—‘’“”€†‡␣").find(letter) !=
                   std::u32string_view::npos;
}

std::string escapeAscii(char c) {
  switch (c) {
  case '\\': return "\\textbackslash{}";
  case '^': return "\\textasciicircum{}";
  case '~': return "\\textasciitilde{}";
  case '<': return "\\textless{}";
  case '>': return "\\textgreater{}";
  case '|': return "\\textbar{}";
  case '\'': return "\\textquotesingle{}";
  case '`': return "\\textasciigrave{}";
  // Only the typewriter font has it in every encoding.
  case '"': return "\\texttt{\\symbol{34}}";
  // The end of a row would take these for its arguments.
  case '[': return "{[}";
  case '*': return "{*}";
  default: return llvm::StringRef("#$%&_{}").contains(c) ? std::string{'\\', c} : std::string{c};
  }
}

double asciiEms(char c) {
  return llvm::StringRef("ijlft.,:;!'()[]|").contains(c)                 ? 0.38
         : llvm::StringRef("mMW").contains(c)                            ? 1.0
         : llvm::isUpper(c) || llvm::StringRef("w+=<>#%&@_").contains(c) ? 0.78
                                                                         : 0.53;
}

/// Whether the apostrophe between these is that of `Thompson's`, and so no prime.
bool isPossessive(llvm::StringRef before, llvm::StringRef after) {
  return before.size() > 1 && llvm::isLower(before.back()) && after.consume_front("s") &&
         (after.empty() || after[0] == ' ');
}

} // namespace

std::string Typeset::code() const {
  constexpr size_t SourceColumns = 100;
  std::string result;
  size_t lineStart = 0;
  for (const Word& word : words) {
    // TeX has a bound on the lines that it reads.
    if (result.size() - lineStart > SourceColumns) {
      result += "%\n";
      lineStart = result.size();
    }
    result += word.code;
  }
  return result;
}

double Typeset::width() const {
  double sum = 0;
  for (const Word& word : words)
    sum += word.width;
  return sum;
}

double Typeset::widestWord() const {
  double widest = 0;
  for (const Word& word : words)
    widest = std::max(widest, word.width);
  return widest;
}

Typeset::Word Typesetter::character(uint32_t letter, Font font) {
  if (letter < 0x80) {
    auto c = static_cast<char>(letter);
    return {escapeAscii(c), font == Font::Text ? asciiEms(c) : TypewriterEms};
  }
  if (size_t at = Subscripts.find(letter); at != std::u32string_view::npos)
    return {fmt::format("\\textsubscript{{{}}}", Lowered[at]), 0.45};
  if (size_t at = Superscripts.find(letter); at != std::u32string_view::npos)
    return {fmt::format("\\textsuperscript{{{}}}", Raised[at]), 0.55};
  const auto* symbol = std::ranges::find(MathSymbols, letter, &MathSymbol::letter);
  if (symbol != std::end(MathSymbols)) {
    bool isNarrow =
        letter < 0x2100 || std::u32string_view(U"⟨⟩⊣⊢").find(letter) != std::u32string_view::npos;
    return {fmt::format("${}$", symbol->code), isNarrow ? 0.65 : 1.0};
  }
  if (isReadAsItIs(letter))
    return {encodeUtf8(letter), 0.75};
  unknownCharacters.insert(letter);
  return {fmt::format("{{\\scriptsize\\textlangle U+{:04X}\\textrangle}}", letter), 3.8};
}

void Typesetter::append(Typeset& out, llvm::StringRef text, Font font, const std::string& open,
                        const std::string& close, double scale) {
  bool isOpen = false;
  auto endWord = [&](llvm::StringRef separator) {
    out.words.back().code += (std::exchange(isOpen, false) ? close : "") + separator.str();
    out.words.emplace_back();
  };
  for (llvm::StringRef rest = text; !rest.empty();) {
    llvm::StringRef before = text.drop_back(rest.size());
    uint32_t letter = takeCodePoint(rest).value_or(0xFFFD);
    if (letter == ' ' && font != Font::Typewriter) {
      // In text, blanks in a row part the items of a list, and a full stop adds no room.
      bool isBare = font == Font::Text && !out.words.back().code.empty() &&
                    !llvm::StringRef(".!?:").contains(before.empty() ? 'a' : before.back());
      out.words.back().width += font == Font::Text ? BlankEms : TypewriterEms;
      endWord(isBare ? " " : "\\ ");
      continue;
    }
    if (out.words.back().width > LongestWordEms)
      endWord("\\allowbreak{}");

    Typeset::Word next = character(letter, font);
    if (letter == ' ')
      next.code = before == "'" && rest == "'" ? "\\textvisiblespace{}" : "\\ ";
    else if (letter == '\'' && font == Font::Text && !before.empty() && !before.ends_with(" "))
      next.code = isPossessive(before, rest) ? "'" : "$'$";
    else if ((letter == '-' || letter == ',') && before.ends_with(next.code))
      next.code.insert(0, "{}"); // Two of them would be a ligature.
    else if (font == Font::Verbatim && next.code.starts_with('$'))
      next = {next.width < 1 || (before.ends_with(" ") && rest.starts_with(" "))
                  ? fmt::format("\\makebox[{}em]{{{}}}", TypewriterEms, next.code)
                  : next.code,
              next.width};
    Typeset::Word& word = out.words.back();
    if (!std::exchange(isOpen, true))
      word.code += open;
    // `$$` would begin a displayed formula.
    if (word.code.ends_with('$') && next.code.starts_with('$'))
      word.code += "{}";
    word.code += next.code;
    word.width += scale * next.width;
  }
  if (isOpen)
    out.words.back().code += close;
}

Typeset Typesetter::text(const Cell& cell) {
  Typeset out{{{}}};
  for (const Run& run : splitRuns(cell)) {
    llvm::StringRef text = run.text;
    std::string open = run.isMarked ? "\\textcolor{red}{" : "";
    if (run.kind != Run::Kind::Plain)
      open += run.kind == Run::Kind::Quoted ? "\\texttt{" : "\\textsubscript{";
    // Backquotes around a command only ask for the typewriter.
    if (run.kind == Run::Kind::Quoted && text.starts_with("`anoa "))
      text = text.drop_front().drop_back();
    append(out, text, run.kind == Run::Kind::Quoted ? Font::Typewriter : Font::Text, open,
           std::string(llvm::count(open, '{') - llvm::count(open, '}'), '}'),
           run.kind == Run::Kind::Subscript ? 0.8 : 1);
  }
  return out;
}

Typeset Typesetter::cell(const Cell& cell) {
  Typeset out = text(cell);
  if (cell.isMarked) {
    out.words.back().code += "~!";
    out.words.back().width += 2 * BlankEms;
  }
  return out;
}

Typeset Typesetter::verbatim(llvm::StringRef line) {
  Typeset out{{{}}};
  append(out, line, Font::Verbatim, "", "", 1);
  return out;
}

} // namespace anoa::report
