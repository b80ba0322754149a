// Letters, words and expressions as text.
#include "Finite.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Grammar/Print.h"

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

/// Another name would be taken for operators in an expression.
bool isWordOrQuoted(llvm::StringRef name) {
  return !name.empty() && (llvm::isAlnum(name.front()) || name.front() == '_' ||
                           (name.size() > 2 && name.front() == '\'' && name.back() == '\''));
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

/// Letters, and ranges like `a-c`. Gives nothing if commas should part them, and do not.
std::optional<LetterSet> readLetters(llvm::ArrayRef<uint32_t> text, bool hasCommas) {
  auto beginsWithRange = [&](uint32_t least, uint32_t most) {
    return text.size() > 2 && text[1] == '-' && least <= text[0] && text[0] < text[2] &&
           text[2] <= most;
  };
  LetterSet letters;
  while (!text.empty()) {
    bool isRange =
        beginsWithRange('a', 'z') || beginsWithRange('A', 'Z') || beginsWithRange('0', '9');
    letters = unite(letters, {{text[0], text[isRange ? 2 : 0]}});
    text = text.drop_front(isRange ? 3 : 1);
    if (!hasCommas || text.empty())
      continue;
    if (text.size() == 1 || text[0] != ',')
      return std::nullopt;
    text = text.drop_front();
  }
  return letters;
}

class RegexPrinter {
public:
  enum Binding { Choice, Sequence, Postfix, Atom };

  RegexPrinter(const Alphabet& alphabet, RegexStyle style) : alphabet(alphabet), style(style) {}

  /// In brackets if it binds less tightly than `needed`.
  std::string print(const Regex& regex, Binding needed) {
    if (regex.kind == Regex::Kind::Letters) {
      if (style == RegexStyle::Spec)
        return bracketed(alphabet.spellInSpec(regex.letters),
                         countLetters(regex.letters) > 1 && Choice < needed);
      std::string text = alphabet.spellInExpression(regex.letters);
      return style == RegexStyle::Plain ? text : withSubscript(text, ++letters);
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
  bool isCourse() const {
    return style == RegexStyle::Spec || alphabet.notation() == Notation::Course;
  }
  static std::string bracketed(const std::string& text, bool needed) {
    return needed ? "(" + text + ")" : text;
  }

  const Alphabet& alphabet;
  RegexStyle style;
  size_t letters = 0;
};

} // namespace

uint32_t Alphabet::letterNamed(NamedLetter letter) {
  auto index = static_cast<uint32_t>(std::ranges::find(names, letter.text, &NamedLetter::text) -
                                     names.begin());
  if (index == names.size())
    names.push_back(std::move(letter));
  return FirstNamedLetter + index;
}

std::optional<uint32_t> Alphabet::takeNamed(llvm::StringRef& expression) const {
  std::optional<uint32_t> letter;
  size_t longest = 0;
  for (auto [index, name] : llvm::enumerate(names)) {
    for (const std::string& spelling : {name.shown, name.text, quoteLiteral(name.text)}) {
      if (spelling.size() > longest && isWordOrQuoted(spelling) &&
          expression.starts_with(spelling)) {
        letter = FirstNamedLetter + index;
        longest = spelling.size();
      }
    }
  }
  expression = expression.drop_front(longest);
  return letter;
}

std::vector<std::string> Alphabet::confusableNames() const {
  LetterSet all;
  for (const LetterSet& letters : letterClasses)
    all = unite(all, letters);
  std::vector<std::string> found;
  for (const NamedLetter& name : names) {
    bool isConfusable = true;
    for (llvm::StringRef rest = name.text; isConfusable && !rest.empty();)
      isConfusable = contains(all, takeCodePoint(rest).value_or(AnyLetter));
    if (isConfusable)
      found.push_back(name.shown);
  }
  return found;
}

LetterSet Alphabet::addListed(llvm::StringRef letters) {
  auto [name, set] = letters.split('=');
  bool isDefinition = name.trim() == "Σ" || (!name.empty() && set.trim().starts_with("{") &&
                                             set.trim().ends_with("}") && set.contains(','));
  isDefinition &= !set.empty();
  if (isDefinition)
    letters = set;
  Word listed;
  while (!letters.empty())
    if (std::optional<uint32_t> letter = takeCodePoint(letters))
      listed.push_back(*letter);

  std::optional<LetterSet> members;
  if (style == Notation::Course || isDefinition) {
    llvm::erase(listed, ' ');
    llvm::ArrayRef<uint32_t> inner = listed;
    if (inner.size() > 2 && inner.front() == '{' && inner.back() == '}')
      inner = inner.drop_front().drop_back();
    members = readLetters(inner, /*hasCommas=*/true);
  }
  if (!members)
    members = readLetters(listed, /*hasCommas=*/false);
  for (LetterRange range : *members)
    for (uint32_t letter = range.low; letter <= range.high; ++letter)
      add({{letter, letter}});
  return *members;
}

void Alphabet::add(const LetterSet& letters) {
  if (letters.empty() || std::ranges::binary_search(letterClasses, letters))
    return;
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
    return names[letter - FirstNamedLetter].shown;
  return letter == ' ' ? "' '" : spellCharacter(letter, "");
}

std::string Alphabet::spellInExpression(const LetterSet& letters) const {
  uint32_t letter = letters.front().low;
  if (countLetters(letters) != 1)
    return spell(letters);
  if (letter >= FirstNamedLetter) {
    const NamedLetter& name = names[letter - FirstNamedLetter];
    return isWordOrQuoted(name.shown) ? name.shown : quoteLiteral(name.text);
  }
  if (style == Notation::Pattern)
    return spellCharacter(letter, "\\|*+?()[]{}./^$");
  return isMathematicalSign(letter) ? "\\" + encodeUtf8(letter)
                                    : spellCharacter(letter, "\\|*+?()[]^' .{-&~!");
}

std::string Alphabet::spellInSpec(const LetterSet& letters) const {
  std::vector<std::string> symbols;
  for (LetterRange range : letters) {
    for (uint32_t letter = range.low; letter <= range.high; ++letter) {
      if (letter < FirstNamedLetter) {
        symbols.push_back(quoteLiteral(encodeUtf8(letter)));
        continue;
      }
      const NamedLetter& name = names[letter - FirstNamedLetter];
      bool isDeclared = !name.isLiteral && isSpecName(name.shown) && name.shown != "error";
      symbols.push_back(isDeclared ? name.shown : quoteLiteral(name.text));
    }
  }
  return llvm::join(symbols, " | ");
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

std::string printRegex(const RegexRef& regex, const Alphabet& alphabet, RegexStyle style) {
  return RegexPrinter(alphabet, style).print(*regex, RegexPrinter::Choice);
}

std::string braced(llvm::ArrayRef<std::string> members) {
  return "{" + llvm::join(members, ", ") + "}";
}

} // namespace anoa::course
