// Letters, words and expressions as text.
#include "Finite.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/Unicode.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

constexpr uint32_t FirstNamedLetter = MaxCodePoint + 1;

std::string spellCharacter(uint32_t letter, llvm::StringRef special) {
  if (letter >= 0xD800 && letter <= 0xDFFF)
    return fmt::format("\\u{{{:X}}}", letter);
  std::string text = encodeUtf8(letter);
  return special.contains(text) ? "\\" + text : printable(text);
}

std::string spellClass(const LetterSet& letters) {
  bool negated = letters.back().high == MaxCodePoint && letters != LetterSet{{0, MaxCodePoint}};
  std::string text = negated ? "[^" : "[";
  for (LetterRange range : negated ? complement(letters, MaxCodePoint) : letters) {
    text += spellCharacter(range.low, "\\]^-[");
    if (range.high != range.low)
      text += (range.high > range.low + 1 ? "-" : "") + spellCharacter(range.high, "\\]^-[");
  }
  return text + "]";
}

class RegexPrinter {
public:
  enum Binding { Choice, Sequence, Postfix, Atom };

  RegexPrinter(const Alphabet& alphabet, Numbering numbering)
      : alphabet(alphabet), numbering(numbering) {}

  /// In brackets if it binds less tightly than `needed`.
  std::string print(const Regex& regex, Binding needed) {
    if (regex.kind == Regex::Kind::Letters) {
      std::string text = alphabet.spellInExpression(regex.letters);
      return numbering == Numbering::Plain ? text : withSubscript(text, ++letters);
    }
    bool isChoice = regex.kind == Regex::Kind::Choice;
    if (regex.children.empty())
      return isChoice ? (isCourse() ? "∅" : "[^\\s\\S]") : (isCourse() ? "ε" : "()");
    if (regex.kind == Regex::Kind::Repeat) {
      if (regex.max == 1 && isCourse())
        return "[" + print(*regex.children[0], Choice) + "]";
      const char* mark = regex.max == 1 ? "?" : regex.min == 0 ? "*" : "+";
      return bracketed(print(*regex.children[0], Atom) + mark, Postfix < needed);
    }
    Binding own = isChoice ? Choice : Sequence;
    std::vector<std::string> parts;
    parts.reserve(regex.children.size());
    for (const RegexRef& child : regex.children)
      parts.push_back(print(*child, own));
    bool spaced = isCourse() || *alphabet.separator();
    const char* between = isChoice ? (spaced ? " | " : "|") : (spaced ? " " : "");
    return bracketed(llvm::join(parts, between), own < needed);
  }

private:
  bool isCourse() const { return alphabet.notation() == Notation::Course; }
  static std::string bracketed(const std::string& text, bool needed) {
    return needed ? "(" + text + ")" : text;
  }

  const Alphabet& alphabet;
  Numbering numbering;
  size_t letters = 0;
};

} // namespace

uint32_t Alphabet::letterNamed(llvm::StringRef name) {
  auto index = static_cast<uint32_t>(llvm::find(names, name) - names.begin());
  if (index == names.size())
    names.push_back(name.str());
  return FirstNamedLetter + index;
}

void Alphabet::add(const LetterSet& letters) {
  std::vector<LetterSet> split;
  LetterSet fresh = letters;
  for (const LetterSet& known : letterClasses) {
    split.push_back(intersect(known, letters));
    split.push_back(subtract(known, letters));
    fresh = subtract(fresh, known);
  }
  split.push_back(std::move(fresh));
  llvm::erase(split, LetterSet());
  llvm::sort(split);
  letterClasses = std::move(split);
}

std::string Alphabet::spell(const LetterSet& letters) const {
  if (countLetters(letters) != 1)
    return spellClass(letters);
  uint32_t letter = letters.front().low;
  if (letter >= FirstNamedLetter)
    return names[letter - FirstNamedLetter];
  return letter == ' ' ? "' '" : spellCharacter(letter, "");
}

std::string Alphabet::spellInExpression(const LetterSet& letters) const {
  uint32_t letter = letters.front().low;
  if (countLetters(letters) != 1 || letter >= FirstNamedLetter)
    return spell(letters);
  if (style == Notation::Course)
    return spellCharacter(letter, "\\|*+?()[]^' .·∪ε∅");
  return spellCharacter(letter, "\\|*+?()[]{}./^$");
}

std::string Alphabet::spellWord(llvm::ArrayRef<uint32_t> word) const {
  std::vector<std::string> parts;
  for (uint32_t letter : word)
    parts.push_back(letter == ' ' ? " " : spell({{letter, letter}}));
  return llvm::join(parts, separator());
}

uint32_t sampleLetter(const LetterSet& letters) {
  for (LetterRange preferred : {LetterRange{'a', 'z'}, {'0', '9'}, {'A', 'Z'}, {'!', '~'}})
    if (LetterSet common = intersect(letters, {preferred}); !common.empty())
      return common.front().low;
  return letters.front().low;
}

std::string withSubscript(const std::string& text, size_t number) {
  std::string result = text;
  for (char digit : std::to_string(number))
    result += encodeUtf8(U'₀' + static_cast<uint32_t>(digit - '0'));
  return result;
}

std::string printRegex(const RegexRef& regex, const Alphabet& alphabet, Numbering numbering) {
  return RegexPrinter(alphabet, numbering).print(*regex, RegexPrinter::Choice);
}

std::string braced(llvm::ArrayRef<std::string> members) {
  return "{" + llvm::join(members, ", ") + "}";
}

} // namespace anoa::course
