#include "anoa/Automata/PatternParser.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/Recursion.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/StringExtras.h"

#include <functional>
#include <utility>

namespace anoa {
namespace {

constexpr char NoComplementOfStrings[] =
    "this property has members of several characters, so it has no complement; Emoji and "
    "Extended_Pictographic have only single ones";

constexpr char DelimitedForm[] =
    "in fixed text after the one lazy repetition of a pattern, outside any group, as in "
    "/\\[(=*)\\[.*?\\]\\1\\]/s";
constexpr char LastInPattern[] = "once, at the end of a pattern and outside any group";
constexpr char LastInPatternOrLookahead[] =
    "at the end of a pattern, or of an alternative of its lookahead, as in (?=;|\\z)";

/// Recursive descent that stops at the first error. Each function then gives null or nothing.
class PatternParser {
public:
  PatternParser(llvm::StringRef text, size_t offset, PatternFlags flags,
                FragmentLookup findFragment, Diagnostics& diagnostics, PatternContext* context)
      : rest(text), begin(offset), end(offset + text.size()), flags(flags), bytes(flags.bytes),
        findFragment(findFragment), diagnostics(diagnostics), context(context) {}

  RegexRef parse() {
    if (context && rest.consume_front("\\A"))
      context->start = PatternContext::Start::Input;
    else if (context && flags.hasLineAnchors && rest.consume_front("^"))
      context->start = PatternContext::Start::Line;
    RegexRef regex = parseChoice();
    if (!regex)
      return nullptr;
    if (context && hasAlternatives && (context->isConditional() || atEnding()))
      return failAlternatives();
    if (flags.isOrdered)
      regex = makeOrdered(regex);
    if (context && atEnding() && (regex->hasCall || regex->isOrdered))
      return failNotPlain(here());
    if (context && atBackReference())
      regex = parseDelimited();
    if (!regex || (context && atEnding() && !parseLookahead()))
      return nullptr;
    if (atEnding())
      return failEnding();
    if (!rest.empty())
      offerEscape(diagnostics.error({"bad-pattern"}, {here(), here() + 1},
                                    "this ')' closes nothing; write '\\)' to match it"));
    return rest.empty() ? withCase(regex) : nullptr;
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

  RegexRef withCase(const RegexRef& regex) const {
    return flags.ignoreCase ? foldCase(regex, bytes) : regex;
  }
  RegexRef asBytes(const RegexRef& regex) const { return bytes ? regex : toUtf8(regex); }

  bool atBackReference() const {
    return rest.starts_with("\\1") && (rest.size() == 2 || !llvm::isDigit(rest[2]));
  }
  bool atLookahead() const { return rest.starts_with("(?=") || rest.starts_with("(?!"); }
  bool atLineEnd() const { return flags.hasLineAnchors && rest.starts_with("$"); }
  /// At something that can only be in the end of a whole pattern.
  bool atEnding() const {
    return atBackReference() || atLookahead() || atLineEnd() ||
           (rest.starts_with("\\z") && (!flags.mayCall || nesting == 0 || isInLookahead));
  }

  RegexRef failNotPlain(size_t start) {
    rest = rest.drop_front(rest.size());
    return fail(start, "a lookahead, \\1 or an anchor at the end cannot go with a recursive "
                       "fragment, a \\z in a group, or a lazy repetition under the flag 'o'");
  }

  RegexRef failMisplaced(size_t size, llvm::StringRef where) {
    size_t start = here();
    llvm::StringRef what = rest.take_front(size);
    rest = rest.drop_front(size);
    if (!context)
      return fail(start, "'{}' can stand only in the pattern of a %token or a %skip", what);
    return fail(start, "'{}' can stand only {}", what, where);
  }
  RegexRef failEnding() {
    if (atBackReference())
      return failMisplaced(2, DelimitedForm);
    if (atLookahead())
      return failMisplaced(3, LastInPattern);
    return failMisplaced(atLineEnd() ? 1 : 2, LastInPatternOrLookahead);
  }
  RegexRef failAlternatives() {
    diagnostics.error({"bad-pattern"}, {begin, end},
                      "an anchor, a lookahead or \\1 belongs to a whole pattern; put the "
                      "alternatives in brackets, or declare each by itself");
    return nullptr;
  }
  RegexRef failTooLarge(size_t start) {
    diagnostics.error({"scanner-limit"}, since(start),
                      "this makes the scanner too large (the limit is {} states)",
                      limits::ScannerStates);
    return nullptr;
  }

  /// At the first `\1`, with all before it in `outerItems`. Gives the opening.
  RegexRef parseDelimited() {
    size_t start = here();
    llvm::ArrayRef<RegexRef> items = outerItems;
    auto hasLazy = [](const RegexRef& item) { return item->hasLazy; };
    size_t lazy = llvm::find_if(items, hasLazy) - items.begin();
    if (llvm::count_if(items, hasLazy) != 1 || !items[lazy]->isLazy)
      return failEnding();
    if (!firstGroup || firstGroupIndex >= lazy || items[firstGroupIndex] != firstGroup) {
      rest = rest.drop_front(2);
      return fail(start, "\\1 is the text of the first group, which must come before the lazy "
                         "repetition and be neither repeated nor inside another group; (?:x) "
                         "does not count as a group");
    }
    auto part = [&](size_t from, size_t to) {
      return asBytes(withCase(makeSequence(items.slice(from, to - from).vec())));
    };
    DelimitedParts parts{.before = part(0, firstGroupIndex),
                         .group = part(firstGroupIndex, firstGroupIndex + 1),
                         .after = part(firstGroupIndex + 1, lazy),
                         .body = part(lazy, lazy + 1),
                         .ignoresCase = flags.ignoreCase};
    for (std::vector<RegexRef> fixed = items.drop_front(lazy + 1).vec();;) {
      for (const RegexRef& item : std::exchange(fixed, {})) {
        if (item->hasCall)
          return failNotPlain(start);
        std::optional<std::vector<uint32_t>> word = onlyWord(asBytes(item));
        if (!word) {
          diagnostics.error({"bad-pattern"}, {items[lazy]->span.end, end},
                            "around \\1, all that follows the lazy repetition must be fixed "
                            "text; a lookahead may come after that");
          return nullptr;
        }
        llvm::append_range(parts.closer, *word);
      }
      if (!atBackReference())
        break;
      rest = rest.drop_front(2);
      parts.closer.push_back(PatternContext::Delimited::GroupText);
      if (size_t after = here(); atCount() || rest.find_first_of("*+?") == 0)
        return fail(after - 2, "\\1 cannot be repeated; write it as often as it occurs");
      if (!parseItems(fixed))
        return nullptr;
    }
    if (rest.starts_with("|"))
      return failAlternatives();
    context->delimited = makeDelimited(parts);
    return context->delimited ? makeSequence(items.take_front(lazy).vec(), {begin, end})
                              : failTooLarge(begin);
  }

  /// `(?=x|y$)` or `(?!x)`. A bare `$` or `\z` is short for `(?=$)` or `(?=\z)`.
  bool parseLookahead() {
    size_t start = here();
    llvm::StringRef whole = rest;
    bool isNegative = rest.consume_front("(?!");
    bool isBracketed = isNegative || rest.consume_front("(?=");
    std::vector<RegexRef> texts;
    std::vector<RegexRef> lastTexts;
    ++nesting;
    isInLookahead = true;
    do {
      std::vector<RegexRef> items;
      if (!parseItems(items))
        return false;
      RegexRef text = makeSequence(std::move(items));
      if (text->hasCall)
        return failNotPlain(start) != nullptr;
      if (atLineEnd()) {
        rest = rest.drop_front();
        texts.push_back(makeSequence({text, makeLetters({{'\n', '\n'}, {'\r', '\r'}})}));
        lastTexts.push_back(text);
      } else {
        (rest.consume_front("\\z") ? lastTexts : texts).push_back(text);
      }
    } while (isBracketed && rest.consume_front("|"));
    --nesting;
    if (isBracketed && !rest.consume_front(")")) {
      if (atEnding())
        failEnding();
      else
        fail(start, "expected '|' or ')' to go on with this lookahead");
      return false;
    }
    if (!rest.empty() && rest.front() != ')') {
      rest = whole;
      failEnding();
      return false;
    }
    context->lookahead = makeLookahead(asBytes(withCase(makeChoice(texts))),
                                       asBytes(withCase(makeChoice(lastTexts))), isNegative);
    return context->lookahead || failTooLarge(start);
  }

  bool parseItems(std::vector<RegexRef>& items) {
    while (!rest.empty() && rest.front() != '|' && rest.front() != ')' && !atEnding()) {
      RegexRef item = parseRepeat();
      if (!item)
        return false;
      items.push_back(std::move(item));
    }
    return true;
  }

  RegexRef parseChoice() {
    size_t start = here();
    std::vector<RegexRef> choices;
    do {
      size_t sequenceStart = here();
      std::vector<RegexRef> innerItems;
      std::vector<RegexRef>& items = nesting == 0 ? outerItems : innerItems;
      items.clear();
      if (!parseItems(items))
        return nullptr;
      choices.push_back(makeSequence(items, since(sequenceStart)));
    } while (rest.consume_front("|"));
    hasAlternatives = nesting == 0 && choices.size() > 1;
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
      else if (!flags.isLanguage && !regex->isLazy)
        regex = makeLazy(*regex, since(start));
      else if (!flags.isLanguage)
        return fail(operatorStart, "this repetition is lazy already; write (x*?)? for an option");
      else
        return fail(operatorStart,
                    "a lazy repetition is only for the pattern of a token; say what may be "
                    "repeated, as in \"[^\"]*\", or write (x+)? for an option");
      if (regex && !flags.isOrdered && regex->children.front()->hasLazy &&
          (regex->max > 1 || regex->isLazy))
        return fail(start, "a lazy repetition cannot be inside another repetition, except (x)?; "
                           "repeat the token in a rule instead, or use the flag 'o'");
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
    if (rest.consume_front("\\z"))
      return makeEndOfInput(since(start));
    if (rest.consume_front("{"))
      return parseFragment(start);
    if (rest.consume_front("."))
      return makeComplement(flags.dotTakesAll ? LetterSet() : LetterSet{{'\n', '\n'}}, maxLetter(),
                            since(start));
    if (rest.starts_with("\\A") || (first == '^' && flags.hasLineAnchors))
      return failMisplaced(first == '^' ? 1 : 2, "at the start of a pattern, outside any group");
    if ((first == '^' && start == begin && rest.size() > 1 && rest[1] != '|') ||
        (first == '$' && start != begin && rest.size() == 1 && rest.data()[-1] != '|') ||
        (isInLookahead && (rest.starts_with("$)") || rest.starts_with("$|"))))
      offerEscape(diagnostics.warning(
          {"literal-anchor"}, {start, start + 1},
          "{1}, so this matches the character '{0}'; write '\\{0}' if that is what you mean", first,
          context ? "the pattern has no 'm' after it to make this an anchor"
                  : "there are no anchors here"));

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
    bool isCounted = !rest.consume_front("?:");
    if (isCounted && rest.consume_front("?"))
      return fail(start, "a group is (x) or (?:x), and a pattern may end in (?=x) or (?!x); the "
                         "flags 'i', 's', 'm' and 'o' go after the pattern");
    bool isFirst = isCounted && !std::exchange(hasSeenGroup, true);
    RegexRef regex = parseChoice();
    --nesting;
    if (isFirst && nesting == 0) {
      firstGroup = regex;
      firstGroupIndex = outerItems.size();
    }
    if (regex && atEnding())
      return failEnding();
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
    default:
      if (llvm::isDigit(letter))
        return failItem(start, "the only back-reference is \\1, which stands {}", DelimitedForm);
      return failItem(start, "unknown escape '\\{}'", letter);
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
  PatternFlags flags;
  bool bytes;
  FragmentLookup findFragment;
  Diagnostics& diagnostics;
  PatternContext* context;
  size_t nesting = 0;
  bool isInLookahead = false;

  // What is outside all groups.
  bool hasAlternatives = false;
  std::vector<RegexRef> outerItems;
  bool hasSeenGroup = false;
  /// Null if it is inside another group.
  RegexRef firstGroup;
  size_t firstGroupIndex = 0;
};

} // namespace

RegexRef parsePattern(llvm::StringRef text, size_t offset, PatternFlags flags,
                      FragmentLookup findFragment, Diagnostics& diagnostics,
                      PatternContext* context) {
  return PatternParser(text, offset, flags, findFragment, diagnostics, context).parse();
}

} // namespace anoa
