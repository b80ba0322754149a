#include "Pattern.h"
#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::flex {
namespace {

using llvm::StringRef;

/// Each function that gives false or nothing has reported an error.
class PatternTokenizer {
  using Kind = PatternToken::Kind;

public:
  PatternTokenizer(PatternContext& context, size_t offset)
      : context(context), rest(context.text.substr(offset)),
        flags{{context.options.ignoreCase, false, false}} {}

  size_t here() const { return rest.data() - context.text.data(); }

  /// Up to the end of the pattern, or of the definition that is being expanded.
  bool run() {
    while (!rest.empty()) {
      if (flags.back().isSpacedOut && skipLayout())
        continue;
      if (atBlank(rest))
        break;
      if (!takeToken())
        return false;
    }
    return true;
  }

  std::vector<PatternToken> tokens;

private:
  /// The letters of `(?isx: )`.
  struct Flags {
    bool ignoreCase;
    bool dotMatchesNewline;
    bool isSpacedOut;
  };

  static bool atBlank(StringRef text) {
    return text.empty() || text.front() == '\n' || blankSize(text) != 0;
  }
  bool atLineEnd() const { return rest.empty() || rest.front() == '\n'; }
  void skip(size_t count) { rest = rest.substr(count); }
  Span since(size_t start) const { return {start, here()}; }

  template <class... Args>
  Message& report(MessageCode code, size_t start, fmt::format_string<Args...> format,
                  Args&&... args) {
    Message& error =
        context.diagnostics.error(code, since(start), format, std::forward<Args>(args)...);
    if (!uses.empty())
      error.notes.push_back({uses.front().second, "the definition is reached from here"});
    return error;
  }
  template <class... Args>
  bool fail(size_t start, fmt::format_string<Args...> format, Args&&... args) {
    report({"bad-pattern"}, start, format, std::forward<Args>(args)...);
    return false;
  }

  bool failAtLimit(MessageCode code, size_t start, const std::string& message) {
    report(code, start, "{}", message);
    return false;
  }

  /// A definition is read at each use, and should be warned of once.
  void warnOnce(MessageCode code, Span span, std::string message) {
    auto isHere = [&](const Diagnostic& earlier) { return earlier.span == span; };
    if (context.diagnostics.all().size() < limits::Errors &&
        llvm::none_of(context.diagnostics.all(), isHere))
      context.diagnostics.add(code, {Severity::warning, span, std::move(message), {}});
  }

  bool add(Kind kind, size_t start, RegexRef regex = nullptr) {
    tokens.push_back({kind, since(start), std::move(regex)});
    return true;
  }
  bool addRepeat(Kind kind, size_t start, uint32_t min, uint32_t max) {
    tokens.push_back({kind, since(start), nullptr, min, max});
    return true;
  }

  LetterSet inBothCases(const LetterSet& letters) const {
    return flags.back().ignoreCase ? foldCase(makeLetters(letters), true)->letters : letters;
  }
  RegexRef byteRegex(uint32_t byte, size_t start) const {
    return makeLetters(inBothCases({{byte, byte}}), since(start));
  }

  bool skipLayout() {
    size_t start = here();
    rest = rest.ltrim(" \t\n");
    if (size_t close = rest.starts_with("/*") ? rest.find("*/", 2) : StringRef::npos;
        close != StringRef::npos)
      skip(close + 2);
    return here() != start;
  }

  bool takeToken() {
    size_t start = here();
    if (size_t size = typographicQuoteSize(); size != 0 && hasClosingTypographicQuote(size)) {
      skip(size);
      warnOnce({"typography"}, since(start),
               "this typographic quote is read as '\"'; to match the character "
               "itself, put it between plain quotes");
      return takeString(start, true);
    }
    char first = rest.front();
    skip(1);
    switch (first) {
    case '"': return takeString(start, false);
    case '[': return takeClassExpression(start);
    case '{': return takeBraces(start);
    case '(': return takeOpen(start);
    case ')':
      if (flags.size() > 1)
        flags.pop_back();
      return add(Kind::Close, start);
    case '|': return add(Kind::Bar, start);
    case '/': return add(Kind::Slash, start);
    case '*': return addRepeat(Kind::Repeat, start, 0, Unbounded);
    case '+': return addRepeat(Kind::Repeat, start, 1, Unbounded);
    case '?': return addRepeat(Kind::Repeat, start, 0, 1);
    case '}':
      offerReplacement(
          report({"bad-pattern"}, start, "this '}}' closes nothing; write \"}}\" to match it"),
          since(start), "\"}\"");
      return false;
    case '.':
      return add(
          Kind::Atom, start,
          makeComplement(flags.back().dotMatchesNewline ? LetterSet{} : LetterSet{{'\n', '\n'}},
                         MaxByte, since(start)));
    default: break;
    }
    if (first == '^' && tokens.empty())
      return add(Kind::LineStart, start);
    if (first == '$' && atEndOfPattern())
      return add(Kind::LineEnd, start);
    std::optional<uint32_t> byte = finishByte(first, start);
    return byte && add(Kind::Atom, start, byteRegex(*byte, start));
  }

  bool atEndOfPattern() const {
    auto isAtEnd = [&](const auto& use) { return atBlank(context.text.substr(use.second.end)); };
    return flags.size() == 1 && atBlank(rest) && llvm::all_of(uses, isAtEnd);
  }

  /// The byte that the character `first`, just taken, begins.
  std::optional<uint32_t> finishByte(char first, size_t start) {
    if (first != '\\')
      return static_cast<unsigned char>(first);
    if (atLineEnd()) {
      fail(start, "the line ends in a backslash; write '\\\\' to match one");
      return std::nullopt;
    }
    bool isHex = rest.size() > 1 && rest[0] == 'x' && llvm::isHexDigit(rest[1]);
    StringRef digits =
        isHex ? rest.substr(1, 2).take_while(llvm::isHexDigit)
              : rest.take_front(3).take_while([](char c) { return c >= '0' && c <= '7'; });
    if (uint32_t value = 0; !digits.getAsInteger(isHex ? 16 : 8, value)) {
      skip(digits.size() + isHex);
      return value & MaxByte;
    }
    char letter = rest.front();
    skip(1);
    size_t control = StringRef("abfnrtv").find(letter);
    return static_cast<unsigned char>(control == StringRef::npos ? letter
                                                                 : "\a\b\f\n\r\t\v"[control]);
  }

  std::optional<uint32_t> takeByte() {
    size_t start = here();
    char first = rest.front();
    skip(1);
    return finishByte(first, start);
  }

  static size_t typographicQuoteSize(StringRef text) {
    std::optional<PlainForm> plain = plainForm(text);
    return plain && plain->character == '"' ? plain->size : 0;
  }
  size_t typographicQuoteSize() const { return typographicQuoteSize(rest); }

  /// A quote inside a class, as in “[^”]*”, shows that the user means to match such quotes.
  bool hasClosingTypographicQuote(size_t size) const {
    for (StringRef text = rest.substr(size); !text.empty() && text[0] != '\n';
         text = text.substr(1))
      if (size_t closing = typographicQuoteSize(text))
        return !text.substr(closing).starts_with("]");
    return false;
  }

  bool takeString(size_t start, bool isTypographic) {
    std::vector<RegexRef> bytes;
    auto closingSize = [&] {
      return isTypographic ? typographicQuoteSize() : rest.starts_with("\"");
    };
    while (closingSize() == 0) {
      if (atLineEnd())
        return fail(start, "missing quote: this string does not end on its line; write \\\" to "
                           "match a quote");
      size_t byteStart = here();
      std::optional<uint32_t> byte = takeByte();
      if (!byte)
        return false;
      bytes.push_back(byteRegex(*byte, byteStart));
    }
    skip(closingSize());
    return add(Kind::Atom, start, makeSequence(std::move(bytes), since(start)));
  }

  bool takeOpen(size_t start) {
    Flags inner = flags.back();
    if (!context.options.lexCompat && !context.options.posix && rest.consume_front("?")) {
      if (rest.consume_front("#")) {
        skip(rest.find(')'));
        return rest.consume_front(")") || fail(start, "this comment is never closed");
      }
      for (bool isOn = true; !rest.consume_front(":");) {
        if (rest.consume_front("-"))
          isOn = false;
        else if (rest.consume_front("i"))
          inner.ignoreCase = isOn;
        else if (rest.consume_front("s"))
          inner.dotMatchesNewline = isOn;
        else if (rest.consume_front("x"))
          inner.isSpacedOut = isOn;
        else
          return fail(start, "expected the flags i, s or x and a colon, as in (?i:...)");
      }
    }
    return open(inner, start);
  }

  bool open(Flags inner, size_t start) {
    flags.push_back(inner);
    if (flags.size() > limits::Nesting + 1)
      return failAtLimit({"nesting-limit"}, start,
                         fmt::format("the pattern is nested more than {} deep", limits::Nesting));
    return add(Kind::Open, start);
  }

  /// A class, with any `{-}` and `{+}` after it.
  bool takeClassExpression(size_t start) {
    LetterSet letters;
    if (!takeClass(start, letters))
      return false;
    while (rest.starts_with("{-}[") || rest.starts_with("{+}[")) {
      bool isDifference = rest[1] == '-';
      skip(4);
      LetterSet other;
      if (!takeClass(here() - 1, other))
        return false;
      letters = isDifference ? subtract(letters, other) : unite(letters, other);
    }
    return add(Kind::Atom, start, makeLetters(std::move(letters), since(start)));
  }

  /// What stands between the colons of a `[:name:]` that comes next.
  std::optional<StringRef> peekNamedClass() const {
    StringRef name = rest.substr(2).take_while([](char c) { return llvm::isAlpha(c) || c == '^'; });
    if (rest.starts_with("[:") && !name.empty() && rest.substr(2 + name.size()).starts_with(":]"))
      return name;
    return std::nullopt;
  }

  bool takeClass(size_t start, LetterSet& letters) {
    bool isComplement = rest.consume_front("^");
    do {
      if (atLineEnd())
        return fail(start, "this '[' is not closed on its line; write \"[\" to match it");
      std::optional<StringRef> name = peekNamedClass();
      if (!(name ? takeNamedClass(*name, letters) : takeRange(letters)))
        return false;
    } while (!rest.consume_front("]"));
    if (isComplement)
      letters = complement(letters, MaxByte);
    return true;
  }

  bool takeNamedClass(StringRef name, LetterSet& letters) {
    size_t start = here();
    skip(name.size() + 4);
    bool isComplement = name.consume_front("^");
    std::optional<LetterSet> named = posixClass(name.lower());
    if (!named)
      return fail(start, "there is no character class [:{}:]", name);
    LetterSet folded = inBothCases(*named);
    if (isComplement && folded != *named)
      warnOnce({"ambiguous-case"}, since(start),
               "this class is ambiguous when case is ignored, and is left out");
    else
      letters = unite(letters, isComplement ? complement(folded, MaxByte) : folded);
    return true;
  }

  bool takeRange(LetterSet& letters) {
    size_t start = here();
    std::optional<uint32_t> low = takeByte();
    std::optional<uint32_t> high = low;
    if (low && rest.size() > 1 && rest[0] == '-' && rest[1] != ']' && rest[1] != '\n') {
      skip(1);
      high = takeByte();
    }
    if (!high)
      return false;
    if (*high < *low)
      return fail(start, "this range runs backwards; to match a dash, put it first or last");

    LetterSet range{{*low, *high}};
    LetterSet folded = inBothCases(range);
    if (subtract(range, *posixClass("alpha")).empty())
      range = folded;
    else if (folded != range)
      warnOnce({"ambiguous-case"}, since(start),
               "this range is ambiguous when case is ignored, and is taken as it is");
    letters = unite(letters, range);
    return true;
  }

  bool takeBraces(size_t start) {
    if (!rest.empty() && llvm::isDigit(rest.front()))
      return takeCount(start);
    StringRef name = leadingName(rest);
    if (name.empty() || !rest.substr(name.size()).starts_with("}"))
      return fail(start, "expected {{NAME}} or a count such as {{2,5}}; write \"{{\" to match a "
                         "brace, and put a blank before an action");
    skip(name.size() + 1);
    return expand(name, start);
  }

  bool takeCount(size_t start) {
    uint64_t min = 0;
    bool isBad = rest.consumeInteger(10, min);
    uint64_t max = min;
    bool isOpen = false;
    if (rest.consume_front(","))
      isOpen = rest.consumeInteger(10, max);
    if (isBad || !rest.consume_front("}"))
      return fail(start, "expected a count such as {{2}}, {{2,}} or {{2,5}}");
    if (std::max(min, max) > limits::Repetition)
      return failAtLimit({"count-limit"}, start,
                         fmt::format("a repetition count can be at most {}", limits::Repetition));
    if (!isOpen && min > max)
      return fail(start, "the repetition counts are in the wrong order");
    return addRepeat(Kind::Count, start, min, isOpen ? Unbounded : max);
  }

  bool expand(StringRef name, size_t start) {
    const auto* definition = context.definitions.find(name);
    if (definition == context.definitions.end()) {
      Speller speller(name);
      for (const auto& each : context.definitions)
        speller.consider(each.first);
      speller.offerFix(
          report({"undefined-name"}, start, "undefined definition {{{}}}{}", name, speller.hint()),
          Span{start + 1, start + 1 + name.size()});
      return false;
    }
    if (llvm::is_contained(llvm::make_first_range(uses), name))
      return fail(start, "the definition of {} uses itself, which a pattern cannot do", name);
    StringRef body = context.text.slice(definition->second.begin, definition->second.end);
    if (body.size() > context.expansionBudget || uses.size() >= limits::Nesting)
      return failAtLimit({"expansion-limit"}, start, "the definitions expand to too much text");
    context.expansionBudget -= body.size();

    // Flex leaves the brackets out where they would disable an anchor or a trailing context.
    bool isLastOfContext = atBlank(rest) && llvm::any_of(tokens, [](const PatternToken& token) {
                             return token.kind == Kind::Slash;
                           });
    bool isBracketed = !context.options.lexCompat && !body.starts_with("^") &&
                       !body.ends_with("$") && !isLastOfContext;
    if (isBracketed && !open(flags.back(), start))
      return false;
    uses.emplace_back(name, since(start));
    StringRef after = std::exchange(rest, body);
    bool isFine = run();
    if (isFine && !rest.empty()) {
      size_t blank = here();
      skip(rest.size());
      isFine = fail(blank,
                    "a blank ends a pattern, so this cannot be part of the definition of {}; "
                    "quote the blank, or move a comment to a line of its own",
                    name);
    }
    rest = after;
    uses.pop_back();
    if (isBracketed && flags.size() > 1)
      flags.pop_back();
    return isFine && (!isBracketed || add(Kind::Close, start));
  }

  PatternContext& context;
  StringRef rest;
  /// One for the pattern, and one for each open bracket.
  std::vector<Flags> flags;
  /// The definitions being expanded, the outermost first.
  std::vector<std::pair<StringRef, Span>> uses;
};

} // namespace

size_t blankSize(StringRef text) {
  if (text.empty() || llvm::isASCII(text.front()))
    return text.starts_with(" ") || text.starts_with("\t");
  std::optional<PlainForm> plain = plainForm(text);
  return plain && plain->character == ' ' ? plain->size : 0;
}

StringRef leadingName(StringRef text) {
  if (text.empty() || (!llvm::isAlpha(text.front()) && text.front() != '_'))
    return {};
  return text.take_while([](char c) { return llvm::isAlnum(c) || c == '_' || c == '-'; });
}

std::optional<std::vector<PatternToken>> tokenizePattern(PatternContext& context, size_t& offset) {
  PatternTokenizer tokenizer(context, offset);
  bool isFine = tokenizer.run();
  offset = tokenizer.here();
  return isFine ? std::optional(std::move(tokenizer.tokens)) : std::nullopt;
}

} // namespace anoa::flex
