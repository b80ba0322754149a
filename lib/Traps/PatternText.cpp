#include "PatternText.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"

#include "llvm/ADT/StringExtras.h"

#include <fmt/format.h>

namespace anoa::traps {
namespace {

std::string spellLetter(uint32_t letter, llvm::StringRef escaped) {
  auto c = static_cast<char>(letter);
  if (size_t blank = llvm::StringRef("\t\n\v\f\r").find(c); blank != llvm::StringRef::npos)
    return {'\\', "tnvfr"[blank]};
  if (!llvm::isPrint(c))
    return fmt::format("\\x{:02X}", letter);
  return (escaped.contains(c) ? "\\" : "") + std::string(1, c);
}

class PatternSplitter {
public:
  PatternSplitter(const Grammar& grammar, const Sources& sources)
      : grammar(grammar), sources(sources) {}

  /// The alternatives for the texts of `regex` that end in one of `last`.
  std::vector<std::string> endingIn(const RegexRef& regex, const LetterSet& last) {
    std::vector<std::string> found;
    if (!step())
      return found;
    if (regex->kind == Regex::Kind::Letters) {
      LetterSet letters = intersect(regex->letters, last);
      if (!letters.empty())
        found.push_back(letters == regex->letters ? spell(*regex) : spell(letters));
    } else if (regex->kind == Regex::Kind::Choice) {
      for (const RegexRef& child : regex->children)
        llvm::append_range(found, endingIn(child, last));
    } else if (regex->kind == Regex::Kind::Sequence) {
      for (llvm::ArrayRef<RegexRef> items = regex->children; !items.empty();) {
        const RegexRef& item = items.back();
        items = items.drop_back();
        for (const std::string& ending : endingIn(item, last))
          found.push_back(spell(items) + ending);
        if (!fitsEmpty(item))
          break;
      }
    } else if (regex->max != 0) {
      const RegexRef& child = regex->children.front();
      hasFailed |= fitsEmpty(child);
      uint32_t min = std::max(regex->min, 1U);
      found = endingIn(child, last);
      if (!found.empty() && endingIn(child, complement(last, MaxCodePoint)).empty())
        return {repeat(*child, min, regex->max)};
      for (std::string& ending : found)
        ending.insert(0, repeat(*child, min - 1, regex->max - (regex->max != Unbounded)));
    }
    return found;
  }

  bool hasFailed = false;

private:
  /// Fragments can make a short pattern a large tree.
  bool step() {
    constexpr size_t MostSteps = 1000;
    hasFailed |= ++steps > MostSteps;
    return !hasFailed;
  }

  static bool fitsEmpty(const RegexRef& regex) {
    std::optional<LengthRange> lengths = matchLengths(regex);
    return lengths && lengths->min == 0;
  }

  std::string spell(const LetterSet& letters) {
    std::optional<std::string> text = spellLetters(grammar, letters);
    hasFailed |= !text;
    return text.value_or("");
  }

  std::string spell(llvm::ArrayRef<RegexRef> items) {
    std::string text;
    for (const RegexRef& item : items)
      text += spell(*item);
    return text;
  }

  std::string spell(const Regex& regex) {
    if (!step())
      return "";
    if (regex.kind == Regex::Kind::Letters) {
      // What a fragment means may depend on flags of its own, but a property hardly does.
      llvm::StringRef written = sources.text(regex.span);
      return written.contains("\\p") && !grammar.matchesBytes ? written.str()
                                                              : spell(regex.letters);
    }
    if (regex.kind == Regex::Kind::Sequence)
      return spell(regex.children);
    if (regex.kind == Regex::Kind::Repeat)
      return repeat(*regex.children.front(), regex.min, regex.max);
    std::vector<std::string> branches;
    branches.reserve(regex.children.size());
    for (const RegexRef& child : regex.children)
      branches.push_back(spell(*child));
    return "(" + llvm::join(branches, "|") + ")";
  }

  std::string repeat(const Regex& child, uint32_t min, uint32_t max) {
    std::string text = spell(child);
    if (max <= 1 && min == max)
      return max == 0 ? "" : text;
    if (child.kind == Regex::Kind::Sequence || child.kind == Regex::Kind::Repeat)
      text = "(" + text + ")";
    if (max == Unbounded)
      return text + (min == 0 ? "*" : min == 1 ? "+" : fmt::format("{{{},}}", min));
    return text + (max == 1 ? "?" : fmt::format("{{{},{}}}", min, max));
  }

  const Grammar& grammar;
  const Sources& sources;
  size_t steps = 0;
};

} // namespace

std::optional<std::string> spellLetters(const Grammar& grammar, const LetterSet& letters) {
  constexpr uint32_t LastAscii = 0x7F;
  bool isComplement = letters.back().high > LastAscii;
  LetterSet listed =
      isComplement ? complement(letters, grammar.matchesBytes ? MaxByte : MaxCodePoint) : letters;
  if (listed.empty() || listed.back().high > LastAscii)
    return std::nullopt;
  if (!isComplement && countLetters(listed) == 1)
    return spellLetter(listed[0].low, "\\/.[](){}*+?|^$");
  if (!isComplement && listed == LetterSet{{'0', '9'}})
    return "\\d";
  constexpr llvm::StringRef Escaped = "\\/[]^-";
  std::string text = isComplement ? "[^" : "[";
  for (auto [low, high] : listed)
    text += spellLetter(low, Escaped) + (high > low + 1 ? "-" : "") +
            (high > low ? spellLetter(high, Escaped) : "");
  return text + "]";
}

std::optional<SplitPattern> splitByLastSign(const Grammar& grammar, const Sources& sources,
                                            const RegexRef& regex, char sign) {
  constexpr size_t MostCharacters = 200;
  PatternSplitter splitter(grammar, sources);
  LetterSet last{{static_cast<uint32_t>(sign), static_cast<uint32_t>(sign)}};
  std::vector<std::string> ending = splitter.endingIn(regex, last);
  SplitPattern split{llvm::join(ending, "|"),
                     llvm::join(splitter.endingIn(regex, complement(last, MaxCodePoint)), "|")};
  if (ending.size() > 1)
    split.endingInSign = "(" + split.endingInSign + ")";
  if (regex->hasLazy || splitter.hasFailed ||
      split.endingInSign.size() + split.others.size() > MostCharacters)
    return std::nullopt;
  return split;
}

} // namespace anoa::traps
