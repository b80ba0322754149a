#include "anoa/Automata/PatternParser.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/StringExtras.h"

#include <functional>

namespace anoa {
namespace {

constexpr char NoComplementOfStrings[] =
    "this property has members of several characters, so it has no complement; Emoji and "
    "Extended_Pictographic have only single ones";

/// Recursive descent that stops at the first error. Each function then gives null or nothing.
class PatternParser {
public:
  PatternParser(llvm::StringRef text, size_t offset, bool bytes, FragmentLookup findFragment,
                Diagnostics& diagnostics)
      : rest(text), begin(offset), end(offset + text.size()), bytes(bytes),
        findFragment(findFragment), diagnostics(diagnostics) {}

  RegexRef parse() {
    RegexRef regex = parseChoice();
    if (regex && !rest.empty())
      offerEscape(diagnostics.error({"bad-pattern"}, {here(), here() + 1},
                                    "this ')' closes nothing; write '\\)' to match it"));
    return rest.empty() ? regex : nullptr;
  }

private:
  /// A character, or an escape for one or for a class.
  struct Item {
    LetterSet letters;
    bool isComplement = false;
    bool isOneLetter = false;
    /// Stands for characters beyond ASCII, which under %bytes take several letters.
    bool isWide = false;
    /// The members of a property that have several characters.
    std::vector<RegexRef> strings;
  };

  size_t here() const { return end - rest.size(); }
  Span since(size_t start) const { return {start, here()}; }
  uint32_t maxLetter() const { return bytes ? MaxByte : MaxCodePoint; }

  template <class Result = RegexRef, class... Args>
  Result fail(size_t start, fmt::format_string<Args...> format, Args&&... args) {
    diagnostics.error({"bad-pattern"}, since(start), format, std::forward<Args>(args)...);
    return {};
  }
  template <class... Args>
  std::optional<Item> failItem(size_t start, fmt::format_string<Args...> format, Args&&... args) {
    return fail<std::optional<Item>>(start, format, std::forward<Args>(args)...);
  }
  RegexRef failNesting(size_t start) {
    diagnostics.error({"nesting-limit"}, since(start), "the pattern is nested more than {} deep",
                      limits::Nesting);
    return nullptr;
  }
  /// For a character at `start` that was probably meant as itself.
  RegexRef failUnescaped(size_t start, const std::string& message) {
    offerEscape(diagnostics.error({"bad-pattern"}, since(start), "{}", message));
    return nullptr;
  }
  static void offerEscape(Message& message) {
    message.addFix("escape it", {message.span.begin, message.span.begin}, "\\");
  }

  RegexRef parseChoice() {
    size_t start = here();
    std::vector<RegexRef> choices;
    do {
      size_t sequenceStart = here();
      std::vector<RegexRef> items;
      while (!rest.empty() && rest.front() != '|' && rest.front() != ')')
        if (!items.emplace_back(parseRepeat()))
          return nullptr;
      choices.push_back(makeSequence(std::move(items), since(sequenceStart)));
    } while (rest.consume_front("|"));
    return makeChoice(std::move(choices), since(start));
  }

  bool atCount() const { return rest.size() > 1 && rest[0] == '{' && llvm::isDigit(rest[1]); }

  RegexRef parseRepeat() {
    size_t start = here();
    RegexRef regex = parseAtom();
    for (bool isRepeated = false; regex; isRepeated = true) {
      // One pair of brackets makes up to three levels: a choice, a sequence and a repetition.
      if (regex->depth > 3 * limits::Nesting + 1)
        return failNesting(start);
      size_t operatorStart = here();
      if (rest.consume_front("*"))
        regex = makeRepeat(regex, 0, Unbounded, since(start));
      else if (rest.consume_front("+"))
        regex = makeRepeat(regex, 1, Unbounded, since(start));
      else if (atCount())
        regex = parseCount(regex, start);
      else if (!rest.consume_front("?"))
        break;
      else if (!isRepeated)
        regex = makeRepeat(regex, 0, 1, since(start));
      else
        return fail(operatorStart,
                    "there is no lazy repetition, as the longest match wins; say what may be "
                    "repeated, as in \"[^\"]*\", or write (x+)? for an option");
    }
    return regex;
  }

  RegexRef parseCount(const RegexRef& repeated, size_t repeatedStart) {
    size_t start = here();
    bool isTooLarge = false;
    auto takeNumber = [&] {
      llvm::StringRef digits = rest.take_while(llvm::isDigit);
      rest = rest.drop_front(digits.size());
      uint32_t number = Unbounded;
      if (!digits.empty() && (digits.getAsInteger(10, number) || number > limits::Repetition))
        isTooLarge = true;
      return number;
    };
    rest = rest.drop_front();
    uint32_t min = takeNumber();
    uint32_t max = rest.consume_front(",") ? takeNumber() : min;
    if (!rest.consume_front("}"))
      return fail(start, "expected a count such as {{2}}, {{2,}} or {{2,5}}");
    if (isTooLarge) {
      diagnostics.error({"count-limit"}, since(start), "a repetition count can be at most {}",
                        limits::Repetition);
      return nullptr;
    }
    if (min > max)
      return fail(start, "the repetition counts are in the wrong order");
    return makeRepeat(repeated, min, max, since(repeatedStart));
  }

  RegexRef parseAtom() {
    size_t start = here();
    char first = rest.front();
    if (first == '*' || first == '+' || first == '?' || atCount()) {
      rest = rest.drop_front();
      return failUnescaped(
          start,
          fmt::format("there is nothing for '{0}' to repeat; write '\\{0}' to match it", first));
    }
    if (rest.consume_front("("))
      return parseGroup(start);
    if (rest.consume_front("["))
      return parseClass(start);
    if (rest.consume_front("{"))
      return parseFragment(start);
    if (rest.consume_front("."))
      return makeComplement({{'\n', '\n'}}, maxLetter(), since(start));
    if ((first == '^' && start == begin && rest.size() > 1 && rest[1] != '|') ||
        (first == '$' && start != begin && rest.size() == 1 && rest.data()[-1] != '|'))
      offerEscape(diagnostics.warning(
          {"literal-anchor"}, {start, start + 1},
          "patterns have no anchors, so this matches the character '{0}'; write "
          "'\\{0}' if that is what you mean",
          first));

    std::optional<Item> item = parseItem();
    if (!item)
      return nullptr;
    bool needsEncoding = bytes && item->isWide;
    if (item->isComplement && needsEncoding)
      return encodedComplement(item->letters, since(start));
    RegexRef regex = withStrings(regexOf(*item, since(start)), std::move(item->strings));
    return needsEncoding ? toUtf8(regex) : regex;
  }

  RegexRef regexOf(const Item& item, Span span = {}) const {
    return item.isComplement ? makeComplement(item.letters, maxLetter(), span)
                             : makeLetters(item.letters, span);
  }

  static RegexRef withStrings(const RegexRef& letters, std::vector<RegexRef> strings) {
    strings.push_back(letters);
    return makeChoice(std::move(strings), letters->span);
  }

  /// The ASCII part stays a complement, since among bytes only that has a case.
  static RegexRef encodedComplement(const LetterSet& excluded, Span span) {
    const LetterSet wide{{0x80, MaxCodePoint}};
    LetterSet wideLetters = intersect(complement(excluded, MaxCodePoint), wide);
    return makeChoice(
        {makeComplement(intersect(unite(excluded, wide), {{0, MaxByte}}), MaxByte, span),
         toUtf8(makeLetters(std::move(wideLetters), span))},
        span);
  }

  RegexRef parseGroup(size_t start) {
    if (++nesting > limits::Nesting)
      return failNesting(start);
    if (!rest.consume_front("?:") && rest.consume_front("?"))
      return fail(start, "patterns have no lookaround and no inline flags; to ignore case, put "
                         "'i' after the pattern");
    RegexRef regex = parseChoice();
    --nesting;
    if (!regex || rest.consume_front(")"))
      return regex;
    offerEscape(diagnostics.error({"bad-pattern"}, {start, start + 1},
                                  "this '(' is never closed; write '\\(' to match it"));
    return nullptr;
  }

  RegexRef parseFragment(size_t start) {
    llvm::StringRef name =
        rest.take_while([](char c) { return llvm::isAlnum(c) || c == '_' || !llvm::isASCII(c); });
    if (name.empty() || !rest.drop_front(name.size()).starts_with("}"))
      return failUnescaped(start,
                           "expected {FRAGMENT} or a count such as {2,5}; write '\\{' to match "
                           "a brace");
    rest = rest.drop_front(name.size() + 1);
    return findFragment(name, since(start));
  }

  /// A `]` that comes first, and a `-` that comes first or last, stand for themselves.
  RegexRef parseClass(size_t start) {
    bool isComplement = rest.consume_front("^");
    std::vector<Item> items;
    std::vector<RegexRef> strings;
    do {
      size_t itemStart = here();
      if (rest.empty())
        return failUnescaped(start, "this '[' is never closed; write '\\[' to match it");
      std::optional<Item> low = parseClassItem();
      if (!low)
        return nullptr;
      if (low->isOneLetter && rest.size() > 1 && rest[0] == '-' && rest[1] != ']') {
        rest = rest.drop_front();
        std::optional<Item> high = parseClassItem();
        if (!high)
          return nullptr;
        if (!high->isOneLetter)
          return fail(itemStart, "a range must end in one character; write '\\-' to match a dash");
        if (high->letters[0].low < low->letters[0].low)
          return fail(itemStart, "this range runs backwards; write '\\-' to match a dash");
        low->letters[0].high = high->letters[0].low;
      }
      if (isComplement && !low->strings.empty())
        return fail(itemStart, NoComplementOfStrings);
      llvm::append_range(strings, low->strings);
      items.push_back(std::move(*low));
    } while (!rest.consume_front("]"));
    return withStrings(makeClass(items, isComplement, since(start)), std::move(strings));
  }

  /// Each item ignores case as it would outside the brackets, so `[\P{Lu}]` is always `\P{Lu}`.
  RegexRef makeClass(llvm::ArrayRef<Item> items, bool isComplement, Span span) const {
    auto join = [&](bool ignoresCase) {
      std::vector<LetterRange> ranges;
      for (const Item& item : items) {
        RegexRef part = ignoresCase ? foldCase(regexOf(item), bytes) : regexOf(item);
        llvm::append_range(ranges, part->letters);
      }
      return regexOf({normalize(std::move(ranges)), isComplement}, span);
    };
    Regex whole = *join(false);
    if (llvm::any_of(items, std::mem_fn(&Item::isComplement)))
      whole.caseless = join(true);
    return std::make_shared<const Regex>(std::move(whole));
  }

  std::optional<Item> parseClassItem() {
    size_t start = here();
    llvm::StringRef name = rest.substr(2).take_while(llvm::isAlpha);
    if (rest.starts_with("[:") && rest.substr(2 + name.size()).starts_with(":]")) {
      rest = rest.drop_front(name.size() + 4);
      if (std::optional<LetterSet> letters = posixClass(name))
        return Item{*letters};
      return failItem(start, "there is no character class [:{}:]", name);
    }
    std::optional<Item> item = parseItem();
    if (item && bytes && item->isWide)
      return failItem(start, "under %bytes a class holds single bytes; write this outside the "
                             "class, or write a byte as \\xHH");
    return item;
  }

  static Item oneLetter(uint32_t letter) { return {{{letter, letter}}, false, true}; }
  static Item oneCharacter(uint32_t letter) {
    return {{{letter, letter}}, false, true, letter > 0x7F};
  }

  std::optional<Item> parseItem() {
    size_t start = here();
    if (rest.consume_front("\\")) {
      if (rest.empty())
        return failItem(start, "the pattern ends in a backslash; write '\\\\' to match one");
      if (llvm::isAlnum(rest.front()))
        return parseEscape(start);
    }
    uint32_t firstByte = rest.bytes_begin()[0];
    if (std::optional<uint32_t> codePoint = takeCodePoint(rest))
      return oneCharacter(*codePoint);
    if (bytes)
      return oneLetter(firstByte);
    return failItem(start, "this byte is not valid UTF-8; save the file as UTF-8, or write \\xHH");
  }

  std::optional<Item> parseEscape(size_t start) {
    char letter = rest.front();
    rest = rest.drop_front();
    bool isCapital = llvm::isUpper(letter);
    switch (letter) {
    case 'a': return oneLetter('\a');
    case 'e': return oneLetter('\x1B');
    case 'f': return oneLetter('\f');
    case 'n': return oneLetter('\n');
    case 'r': return oneLetter('\r');
    case 't': return oneLetter('\t');
    case 'v': return oneLetter('\v');
    case 'd':
    case 'D': return Item{*posixClass("digit"), isCapital};
    case 's':
    case 'S': return Item{*posixClass("space"), isCapital};
    case 'w':
    case 'W': return Item{unite(*posixClass("alnum"), {{'_', '_'}}), isCapital};
    case 'p':
    case 'P': return parseProperty(start, isCapital);
    case 'u': return parseCodePoint(start);
    case 'x': {
      uint32_t value = 0;
      if (rest.size() < 2 || rest.take_front(2).getAsInteger(16, value))
        return failItem(start, "expected two hexadecimal digits after \\x");
      rest = rest.drop_front(2);
      return oneLetter(value);
    }
    case '0':
      if (rest.empty() || !llvm::isDigit(rest.front()))
        return oneLetter(0);
      return failItem(start, "patterns have no octal escapes; write \\xHH");
    case 'b':
      return failItem(start, "patterns have no \\b: the longest match already keeps a keyword "
                             "from matching the start of a name");
    default: return failItem(start, "unknown escape '\\{}'", letter);
    }
  }

  std::optional<llvm::StringRef> takeBraced() {
    size_t close = rest.find('}');
    if (!rest.starts_with("{") || close == llvm::StringRef::npos)
      return std::nullopt;
    llvm::StringRef inside = rest.slice(1, close);
    rest = rest.drop_front(close + 1);
    return inside;
  }

  std::optional<Item> parseCodePoint(size_t start) {
    std::optional<llvm::StringRef> digits = takeBraced();
    uint32_t value = 0;
    if (!digits || digits->getAsInteger(16, value))
      return failItem(start, "expected a code point in hexadecimal, such as \\u{{20AC}}");
    if (value > MaxCodePoint || (value >= 0xD800 && value <= 0xDFFF))
      return failItem(start, "U+{:04X} is not a Unicode character", value);
    return oneCharacter(value);
  }

  std::optional<Item> parseProperty(size_t start, bool isComplement) {
    std::optional<llvm::StringRef> name = takeBraced();
    if (!name)
      return failItem(start, "expected a Unicode property in braces, such as \\p{{L}}");
    std::optional<UnicodeProperty> property = unicodeProperty(*name);
    if (!property)
      return failItem(start, "unknown Unicode property '{}'; some are L, Nd, Greek and XID_Start",
                      *name);
    if (isComplement && !property->strings.empty())
      return failItem(start, NoComplementOfStrings);
    Item item{std::move(property->letters), isComplement, false, true};
    for (const std::string& text : property->strings)
      item.strings.push_back(literalRegex(text, {}, since(start)));
    return item;
  }

  llvm::StringRef rest;
  size_t begin;
  size_t end;
  bool bytes;
  FragmentLookup findFragment;
  Diagnostics& diagnostics;
  size_t nesting = 0;
};

} // namespace

RegexRef parsePattern(llvm::StringRef text, size_t offset, PatternFlags flags,
                      FragmentLookup findFragment, Diagnostics& diagnostics) {
  RegexRef regex = PatternParser(text, offset, flags.bytes, findFragment, diagnostics).parse();
  return regex && flags.ignoreCase ? foldCase(regex, flags.bytes) : regex;
}

} // namespace anoa
