// Expressions as a textbook writes them:
//
//   x | y   x ∪ y   x y   x · y   x . y   x*   x+   x?   x^3   x^2..5   [x]   (x)   ε   ∅   'text'
//   \*
#include "Finite.h"

#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Limits.h"

namespace anoa::course {
namespace {

class CourseParser {
public:
  CourseParser(llvm::StringRef text, Diagnostics& diagnostics)
      : text(text), rest(text), diagnostics(diagnostics) {}

  RegexRef parse() {
    RegexRef regex = choice();
    if (regex && !rest.empty())
      return fail(offset(), fmt::format("'{}' closes nothing", rest.front()));
    return regex;
  }

private:
  size_t offset() const { return text.size() - rest.size(); }

  RegexRef fail(size_t at, const std::string& message) {
    diagnostics.error({"regex-syntax"}, {at, std::min(at + 1, text.size())}, "{}", message);
    return nullptr;
  }

  /// Takes any one of `spellings`, after blanks.
  bool take(std::initializer_list<llvm::StringRef> spellings) {
    do
      rest = rest.ltrim();
    while (rest.consume_front("\u00A0"));
    return llvm::any_of(spellings, [&](llvm::StringRef one) { return rest.consume_front(one); });
  }

  RegexRef choice() {
    std::vector<RegexRef> alternatives;
    do {
      alternatives.push_back(sequence());
      if (!alternatives.back())
        return nullptr;
    } while (take({"|", "∪", "∣"}));
    return makeChoice(std::move(alternatives));
  }

  RegexRef sequence() {
    std::vector<RegexRef> factors;
    while (true) {
      if (take({"·", "⋅", "."}))
        continue;
      if (rest.empty() || llvm::StringRef("|)]").contains(rest.front()) || rest.starts_with("∪") ||
          rest.starts_with("∣"))
        return makeSequence(std::move(factors));
      factors.push_back(repetition());
      if (!factors.back())
        return nullptr;
    }
  }

  RegexRef repetition() {
    RegexRef regex = atom();
    while (regex) {
      if (regex->depth > limits::Nesting)
        return tooDeep();
      if (take({"*", "∗", "^*"}))
        regex = makeRepeat(regex, 0, Unbounded);
      else if (take({"+", "⁺", "^+"}))
        regex = makeRepeat(regex, 1, Unbounded);
      else if (take({"?"}))
        regex = makeRepeat(regex, 0, 1);
      else if (take({"^"}))
        regex = power(regex);
      else
        break;
    }
    return regex;
  }

  RegexRef power(const RegexRef& base) {
    size_t start = offset();
    uint32_t min = 0;
    if (rest.consumeInteger(10, min))
      return fail(start, "expected a number after '^'");
    uint32_t max = min;
    if (rest.consume_front("..") && rest.consumeInteger(10, max))
      max = Unbounded;
    if (max < min)
      return fail(start, "the upper bound is below the lower one");
    if ((max == Unbounded ? min : max) > limits::Repetition)
      return fail(start, fmt::format("a repetition may count up to {}", limits::Repetition));
    return makeRepeat(base, min, max);
  }

  RegexRef atom() {
    size_t start = offset();
    if (take({"(", "["}))
      return group(start);
    if (take({"ε", "ϵ"}))
      return makeSequence({});
    if (take({"∅"}))
      return makeChoice({});
    if (take({"*", "∗", "+", "⁺", "?", "^"}))
      return fail(start, "there is nothing to repeat; write a backslash before a letter like this");
    if (take({"'"})) {
      if (!rest.contains('\''))
        return fail(start, "this quote is never closed");
      auto [quoted, after] = rest.split('\'');
      rest = after;
      return literalRegex(quoted, {});
    }
    if (take({"\\"}) && rest.empty())
      return fail(start, "expected a letter after the backslash");
    std::optional<uint32_t> letter = takeCodePoint(rest);
    return letter ? makeLetter(*letter) : fail(start, "this is not UTF-8");
  }

  RegexRef group(size_t start) {
    if (++depth > limits::Nesting)
      return tooDeep();
    RegexRef inner = choice();
    --depth;
    if (!inner)
      return nullptr;
    bool isOption = text[start] == '[';
    if (!take({isOption ? "]" : ")"}))
      return fail(start, fmt::format("this '{}' is never closed", text[start]));
    return isOption ? makeRepeat(inner, 0, 1) : inner;
  }

  RegexRef tooDeep() {
    return fail(offset(), fmt::format("an expression may nest {} deep", limits::Nesting));
  }

  llvm::StringRef text;
  llvm::StringRef rest;
  Diagnostics& diagnostics;
  size_t depth = 0;
};

} // namespace

RegexRef parseCourseExpression(llvm::StringRef text, Diagnostics& diagnostics) {
  return CourseParser(text, diagnostics).parse();
}

} // namespace anoa::course
