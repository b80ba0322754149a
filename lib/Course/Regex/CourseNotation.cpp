// Expressions as a textbook writes them, from the loosest operator to the tightest:
//
//   x | y   x ∪ y
//   x ∩ y   x ∖ y
//   x y   x · y   x . y
//   ¬x
//   x*   x+   x?   x²   x^3   x^2..5   x^{3}   xᶜ   xᴿ
//   [x]   (x)   ε   λ   ∅   Σ   'text'   \*
//
// A sign may have any form that a printed grammar may give it, such as `│` or `\mid` for `|`.
#include "Finite.h"

#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/Spelling.h"
#include "anoa/Support/Typography.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

using Spellings = llvm::ArrayRef<llvm::StringRef>;
using PartKind = WrittenExpression::Part::Kind;

constexpr llvm::StringRef UnionSigns[] = {"|", "∪", "⋃"};
constexpr llvm::StringRef IntersectionSigns[] = {"∩", "⋂"};
constexpr llvm::StringRef DifferenceSigns[] = {"∖"};
constexpr llvm::StringRef StarSigns[] = {"*", "^*", "^{*}"};
constexpr llvm::StringRef CrossSigns[] = {"+", "⁺", "^+", "^{+}"};
constexpr llvm::StringRef ComplementSigns[] = {"ᶜ", "^c", "^C", "^∁", "^{c}"};
constexpr llvm::StringRef ReversalSigns[] = {"ᴿ", "^R", "^{R}"};
constexpr llvm::StringRef SuperscriptDigits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};

/// Each is a subset construction or two.
constexpr size_t MostParts = 50;

/// Takes a character or a LaTeX command, and gives the sign that it shows.
std::optional<uint32_t> takeShown(llvm::StringRef& text) {
  if (std::optional<char32_t> sign = takeLatexCommand(text))
    return *sign;
  std::optional<PlainForm> plain = plainForm(text);
  std::optional<uint32_t> code = text.empty() ? std::nullopt : takeCodePoint(text);
  if (!code)
    return std::nullopt;
  if (std::optional<std::u32string_view> shown = lookAlikeOf(*code); shown && shown->size() <= 1)
    return shown->empty() ? U' ' : shown->front();
  if (plain && plain->character != '\'' && plain->character != '"')
    return static_cast<uint32_t>(plain->character);
  return withoutFace(*code);
}

/// Takes what shows as `spelling`, or nothing.
bool takeSpelled(llvm::StringRef& text, llvm::StringRef spelling) {
  llvm::StringRef rest = text;
  while (!spelling.empty())
    if (takeShown(rest) != takeCodePoint(spelling))
      return false;
  text = rest;
  return true;
}

class CourseParser {
public:
  CourseParser(llvm::StringRef text, Alphabet& alphabet, Diagnostics& diagnostics)
      : text(text), rest(text), alphabet(alphabet), diagnostics(diagnostics) {}

  std::optional<WrittenExpression> parse() {
    result.regex = choice();
    if (result.regex && !rest.empty())
      result.regex = fail(offset(), fmt::format("'{}' closes nothing", sees({")"}) ? ')' : ']'));
    result.span = {0, text.size()};
    return result.regex ? std::optional(std::move(result)) : std::nullopt;
  }

private:
  size_t offset() const { return text.size() - rest.size(); }

  Span letterAt(size_t at) const {
    llvm::StringRef after = text.substr(at);
    if (!after.empty())
      takeCodePoint(after);
    return {at, text.size() - after.size()};
  }

  RegexRef fail(size_t at, const std::string& message) {
    diagnostics.error({"regex-syntax"}, letterAt(at), "{}", message);
    return nullptr;
  }

  void skipBlanks() {
    do
      rest = rest.ltrim();
    while (takeSpelled(rest, " "));
  }

  bool sees(Spellings spellings) {
    skipBlanks();
    llvm::StringRef ahead = rest;
    return llvm::any_of(spellings, [&](llvm::StringRef one) { return takeSpelled(ahead, one); });
  }

  /// Takes any one of `spellings`, after blanks.
  bool take(Spellings spellings) {
    skipBlanks();
    return llvm::any_of(spellings, [&](llvm::StringRef one) { return takeSpelled(rest, one); });
  }

  bool atSequenceEnd() {
    return sees({")", "]"}) || rest.empty() || sees(UnionSigns) || sees(IntersectionSigns) ||
           sees(DifferenceSigns);
  }

  /// Gives the letter that stands for the new part.
  RegexRef addPart(size_t at, PartKind kind, RegexRef left, RegexRef right = nullptr) {
    if (result.parts.size() == MostParts)
      return fail(at, fmt::format("an expression may have {} complements, intersections and "
                                  "differences",
                                  MostParts));
    if (kind == PartKind::Complement && !result.needsAlphabet)
      result.needsAlphabet = letterAt(at);
    result.parts.push_back({kind, std::move(left), std::move(right)});
    return makeLetter(FirstPartLetter + result.parts.size() - 1);
  }

  RegexRef choice() {
    std::vector<RegexRef> alternatives;
    do {
      alternatives.push_back(intersection());
      if (!alternatives.back())
        return nullptr;
    } while (take(UnionSigns));
    return makeChoice(std::move(alternatives));
  }

  RegexRef intersection() {
    bool isMissing = atSequenceEnd();
    RegexRef left = sequence();
    while (left) {
      size_t sign = offset();
      bool isDifference = take(DifferenceSigns);
      if (!isDifference && !take(IntersectionSigns))
        break;
      if (isMissing || atSequenceEnd())
        return fail(sign, "this needs an expression on each side");
      RegexRef right = sequence();
      if (!right)
        return nullptr;
      left =
          addPart(sign, isDifference ? PartKind::Difference : PartKind::Intersection, left, right);
    }
    return left;
  }

  RegexRef sequence() {
    std::vector<RegexRef> factors;
    while (true) {
      if (take({"·", "⋅", ".", "∘"}))
        continue;
      if (atSequenceEnd())
        return makeSequence(std::move(factors));
      factors.push_back(negation());
      if (!factors.back())
        return nullptr;
    }
  }

  RegexRef negation() {
    size_t start = offset();
    size_t signs = 0;
    while (take({"¬", "∁"}))
      ++signs;
    if (signs != 0 && atSequenceEnd())
      return fail(start, "there is nothing to complement");
    RegexRef regex = repetition();
    for (; regex && signs != 0; --signs)
      regex = addPart(start, PartKind::Complement, regex);
    return regex;
  }

  RegexRef repetition() {
    size_t partsBefore = result.parts.size();
    RegexRef regex = atom();
    while (regex) {
      if (regex->depth > limits::Nesting)
        return tooDeep();
      skipBlanks();
      size_t sign = offset();
      if (take(StarSigns))
        regex = makeRepeat(regex, 0, Unbounded);
      else if (take(CrossSigns))
        regex = makeRepeat(regex, 1, Unbounded);
      else if (take({"?"}))
        regex = makeRepeat(regex, 0, 1);
      else if (take(ComplementSigns))
        regex = addPart(sign, PartKind::Complement, regex);
      else if (take(ReversalSigns))
        regex = result.parts.size() == partsBefore ? reversed(regex)
                                                   : addPart(sign, PartKind::Reversal, regex);
      else if (take({"^"}))
        regex = power(regex);
      else if (sees(SuperscriptDigits))
        regex = superscript(regex);
      else if (sees({"ⁿ", "ᵏ", "ᵐ", "ⁱ"}))
        return fail(sign, "a power must be a number; for any number, write *");
      else
        break;
    }
    return regex;
  }

  RegexRef power(const RegexRef& base) {
    size_t start = offset();
    bool isBraced = take({"{"});
    uint32_t min = 0;
    if (rest.consumeInteger(10, min))
      return fail(start, "expected a number after '^'");
    uint32_t max = min;
    if (rest.consume_front("..") && rest.consumeInteger(10, max))
      max = Unbounded;
    if (isBraced && !take({"}"}))
      return fail(offset(), "expected '}' after the power");
    return counted(start, base, min, max);
  }

  RegexRef superscript(const RegexRef& base) {
    size_t start = offset();
    uint32_t count = 0;
    auto takeOne = [&](llvm::StringRef digit) { return rest.consume_front(digit); };
    while (count <= limits::Repetition) {
      const llvm::StringRef* digit = llvm::find_if(SuperscriptDigits, takeOne);
      if (digit == std::end(SuperscriptDigits))
        break;
      count = count * 10 + static_cast<uint32_t>(digit - SuperscriptDigits);
    }
    return counted(start, base, count, count);
  }

  RegexRef counted(size_t start, const RegexRef& base, uint32_t min, uint32_t max) {
    if (max < min)
      return fail(start, "the upper bound is below the lower one");
    if ((max == Unbounded ? min : max) > limits::Repetition)
      return fail(start, fmt::format("a repetition may count up to {}", limits::Repetition));
    return makeRepeat(base, min, max);
  }

  RegexRef atom() {
    skipBlanks();
    size_t start = offset();
    if (std::optional<uint32_t> named = alphabet.takeNamed(rest))
      return makeLetter(*named);
    if (take({"("}))
      return group(start, /*isOption=*/false);
    if (take({"["}))
      return group(start, /*isOption=*/true);
    if (take({"ε", "λ", "Λ"}))
      return makeSequence({});
    if (take({"∅", "Ø", "⌀"}))
      return makeChoice({});
    if (take({"Σ", "∑"})) {
      if (!result.needsAlphabet)
        result.needsAlphabet = letterAt(start);
      return makeLetter(AnyLetter);
    }
    if (sees(StarSigns) || sees(CrossSigns) || sees(SuperscriptDigits) || sees(ComplementSigns) ||
        sees(ReversalSigns) || sees({"?", "^"}))
      return fail(start, "there is nothing to repeat; write a backslash before a letter like this");
    if (take({"'"}))
      return quoted(start);
    bool isEscaped = take({"\\"});
    if (isEscaped && rest.empty())
      return fail(start, "expected a letter after the backslash");
    if (size_t name = rest.take_while(llvm::isAlpha).size(); isEscaped && name > 1)
      diagnostics.warning({"regex-reading"}, {start, offset() + name},
                          "this LaTeX command is not known here, so it is read as letters; paste "
                          "the sign that it prints");
    std::optional<uint32_t> letter = isEscaped ? takeCodePoint(rest) : takeShown(rest);
    if (!letter)
      return fail(start, "this is not UTF-8");
    if (!isEscaped && isMathematicalSign(*letter) && !diagnostics.has({"regex-reading"}))
      diagnostics.warning({"regex-reading"}, letterAt(start),
                          "this is no operator, so it is read as a letter; a backslash before it "
                          "says that it is one");
    return known(makeLetter(*letter));
  }

  RegexRef quoted(size_t start) {
    if (!rest.contains('\''))
      return fail(start, "this quote is never closed");
    auto [inside, after] = rest.split('\'');
    rest = after;
    return known(literalRegex(inside, {}));
  }

  /// Σ must have all letters before any operand is built.
  RegexRef known(const RegexRef& letters) {
    return mapLetters(letters, [&](const Regex& leaf) {
      alphabet.add(leaf.letters);
      return makeLetters(leaf.letters);
    });
  }

  RegexRef group(size_t start, bool isOption) {
    if (++depth > limits::Nesting)
      return tooDeep();
    RegexRef inner = choice();
    --depth;
    if (!inner)
      return nullptr;
    if (!take({isOption ? "]" : ")"}))
      return fail(start, fmt::format("this '{}' is never closed", isOption ? '[' : '('));
    return isOption ? makeRepeat(inner, 0, 1) : inner;
  }

  RegexRef tooDeep() {
    return fail(offset(), fmt::format("an expression may nest {} deep", limits::Nesting));
  }

  llvm::StringRef text;
  llvm::StringRef rest;
  Alphabet& alphabet;
  Diagnostics& diagnostics;
  WrittenExpression result;
  size_t depth = 0;
};

} // namespace

bool isMathematicalSign(uint32_t letter) {
  constexpr std::u32string_view Scattered = U"εϵɛλΛΣØ¬·¹²³ᶜᴿᵏᵐ\u00A0\u0304\u0305";
  return Scattered.find(letter) != std::u32string_view::npos ||
         (letter >= 0x80 && (lookAlikeOf(letter) || withoutFace(letter) != letter)) ||
         letter == U'ˆ' || letter == 0x3000 || (letter >= 0x2000 && letter <= 0x2BFF) ||
         (letter >= 0x1D400 && letter <= 0x1D7FF);
}

std::optional<WrittenExpression> parseCourseExpression(llvm::StringRef text, Alphabet& alphabet,
                                                       Diagnostics& diagnostics) {
  return CourseParser(text, alphabet, diagnostics).parse();
}

} // namespace anoa::course
