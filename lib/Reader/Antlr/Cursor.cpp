#include "Cursor.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/Unicode.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/Unicode.h"

namespace anoa::antlr {
namespace {

using llvm::StringRef;

bool hasProperty(uint32_t letter, StringRef property) {
  return contains(unicodeProperty(property)->letters, letter);
}

/// The size of the character of a name that `text` begins with, or 0.
size_t nameCharacterSize(StringRef text) {
  if (text.empty() || llvm::isASCII(text[0]))
    return !text.empty() && (llvm::isAlnum(text[0]) || text[0] == '_');
  StringRef rest = text;
  std::optional<uint32_t> letter = takeCodePoint(rest);
  return letter && hasProperty(*letter, "XID_Continue") ? text.size() - rest.size() : 0;
}

/// Where ANTLR's name for a property is not Unicode's.
std::string unicodeNameOf(StringRef property) {
  if (unicodeProperty(property))
    return property.str();
  return property.starts_with_insensitive("In") ? "Block=" + property.drop_front(2).str()
                                                : property.str();
}

/// The properties that ANTLR has made up.
std::optional<LetterSet> emojiProperty(StringRef name) {
  if (!name.starts_with_insensitive("Emoji"))
    return std::nullopt;
  LetterSet emoji = unicodeProperty("Emoji")->letters;
  LetterSet pictures = unicodeProperty("Emoji_Presentation")->letters;
  LetterSet flagsAndKeys = unite(unicodeProperty("Regional_Indicator")->letters, {{'0', '9'}});
  for (char32_t letter : std::u32string_view(U"#*©®™〰〽"))
    flagsAndKeys = unite(flagsAndKeys, {{letter, letter}});
  return llvm::StringSwitch<std::optional<LetterSet>>(name)
      .CaseLower("EmojiPresentation=EmojiDefault", pictures)
      .CaseLower("EmojiPresentation=TextDefault", subtract(emoji, pictures))
      .CaseLower("EmojiPresentation=Text", complement(emoji, MaxCodePoint))
      .CaseLower("EmojiRK", flagsAndKeys)
      .CaseLower("EmojiNRK", subtract(emoji, flagsAndKeys))
      .Default(std::nullopt);
}

} // namespace

bool Name::isOfToken() const {
  StringRef rest = text;
  uint32_t first = takeCodePoint(rest).value_or(0);
  return first < 0x80 ? llvm::isUpper(static_cast<char>(first)) : hasProperty(first, "Uppercase");
}

Cursor::Cursor(const Sources& sources, FileId file, Diagnostics& diagnostics)
    : diagnostics(diagnostics), text(sources.text().take_front(sources.files()[file].span.end)),
      at(sources.files()[file].span.begin), previousEnd(at) {
  scan();
}

Word Cursor::take() {
  Word word = next;
  if (!word.is(Word::Kind::End))
    resumeAt(word.span.end);
  return word;
}

void Cursor::resumeAt(size_t offset) {
  if (isLost)
    return;
  at = previousEnd = offset;
  scan();
}

void Cursor::expect(StringRef sign) {
  if (!accept(sign))
    failExpecting(fmt::format("'{}'", sign));
}

Name Cursor::expectName(StringRef what) {
  if (!next.is(Word::Kind::Name))
    failExpecting(what);
  Word word = take();
  return {word.text.str(), word.span};
}

void Cursor::fail(MessageCode code, Span span, const std::string& message) {
  if (std::exchange(isLost, true))
    return;
  diagnostics.error(code, span, "{}", message);
  at = span.begin;
  next = {.span = {at, at}};
}

void Cursor::failExpecting(StringRef expected) {
  bool isAtEnd = next.is(Word::Kind::End);
  fail({"syntax-error"}, isAtEnd ? spanFrom(previousEnd) : next.span,
       fmt::format("expected {}, found {}", expected,
                   isAtEnd                        ? "the end of the file"
                   : next.is(Word::Kind::Literal) ? "a literal"
                                                  : fmt::format("'{}'", next.text)));
}

void Cursor::recover() {
  isLost = false;
  size_t end = at;
  do
    end = std::min(text.find(';', end), text.size() - 1) + 1;
  while (end < text.size() && !text.substr(end).ltrim(" \t").starts_with("\n"));
  resumeAt(std::max(end, at));
}

void Cursor::skipBlanks() {
  for (;;) {
    StringRef rest = text.substr(at).ltrim();
    at = text.size() - rest.size();
    if (rest.starts_with("//")) {
      at = std::min(text.find('\n', at), text.size());
    } else if (!rest.starts_with("/*")) {
      return;
    } else if (size_t close = text.find("*/", at + 2); close != StringRef::npos) {
      at = close + 2;
    } else {
      fail({"unclosed"}, {at, at + 2}, "this comment is never closed");
      at = text.size();
    }
  }
}

/// Just after the closing quote, or npos if the line has none.
size_t Cursor::endOfQuoted(size_t opener) const {
  for (size_t i = opener + 1; i < text.size() && text[i] != '\n'; i += text[i] == '\\' ? 2 : 1)
    if (text[i] == text[opener])
      return i + 1;
  return StringRef::npos;
}

void Cursor::scan() {
  skipBlanks();
  if (isLost)
    return;
  StringRef rest = text.substr(at);
  auto make = [&](Word::Kind kind, size_t size) {
    next = {kind, {at, at + size}, rest.take_front(size)};
  };
  if (rest.empty())
    return make(Word::Kind::End, 0);
  if (llvm::isDigit(rest[0]))
    return make(Word::Kind::Number, rest.take_while(llvm::isDigit).size());
  size_t size = 0;
  while (size_t more = nameCharacterSize(rest.substr(size)))
    size += more;
  if (size != 0)
    return make(Word::Kind::Name, size);
  if (rest[0] == '\'') {
    if (size_t end = endOfQuoted(at); end != StringRef::npos)
      return make(Word::Kind::Literal, end - at);
    return fail({"unclosed"}, {at, at + 1}, "this literal is not closed on its line");
  }
  if (llvm::is_contained({"->", "..", "+=", "::"}, rest.take_front(2)))
    return make(Word::Kind::Sign, 2);
  if (StringRef(":;|()[]{}*+?~.,=<>#@").contains(rest[0]))
    return make(Word::Kind::Sign, 1);

  std::optional<uint32_t> letter = takeCodePoint(rest);
  Span span{at, text.size() - rest.size()};
  if (!letter)
    return fail({"bad-encoding"}, span, "this byte is not UTF-8; save the file as UTF-8");
  fail({"unexpected-character"}, span,
       llvm::sys::unicode::isPrintable(static_cast<int>(*letter))
           ? fmt::format("unexpected '{}'; text to match goes in single quotes",
                         text.slice(span.begin, span.end))
           : fmt::format("unexpected character U+{:04X}", *letter));
}

std::optional<uint32_t> Cursor::takeCharacter(size_t& from, StringRef escapable) {
  size_t begin = from;
  StringRef rest = text.substr(from);
  bool isEscape = rest.consume_front("\\");
  std::optional<uint32_t> letter;
  if (isEscape && rest.consume_front("u")) {
    bool isBraced = rest.consume_front("{");
    StringRef digits = rest.take_front(isBraced ? 8 : 4).take_while(llvm::isHexDigit);
    rest = rest.drop_front(digits.size());
    if (uint32_t value = 0; (isBraced ? rest.consume_front("}") : digits.size() == 4) &&
                            !digits.getAsInteger(16, value) && value <= MaxCodePoint)
      letter = value;
  } else if (!rest.empty()) {
    char first = rest[0];
    letter = takeCodePoint(rest);
    if (size_t index = StringRef("nrtbf").find(first); isEscape && index != StringRef::npos)
      letter = "\n\r\t\b\f"[index];
    else if (isEscape && !escapable.contains(first))
      letter.reset();
  }
  from = text.size() - rest.size();
  if (!letter && isEscape)
    fail({"bad-escape"}, {begin, from},
         fmt::format("'{}' is not a valid escape; write \\\\ for a backslash",
                     text.slice(begin, from).rtrim()));
  else if (!letter)
    fail({"bad-encoding"}, {begin, from}, "this byte is not UTF-8; save the file as UTF-8");
  return letter;
}

std::vector<uint32_t> Cursor::takeLiteral() {
  Span span = next.span;
  std::vector<uint32_t> letters;
  for (size_t from = span.begin + 1; from + 1 < span.end && !isLost;)
    letters.push_back(takeCharacter(from, "\\'\"").value_or(0));
  if (letters.empty())
    fail({"bad-literal"}, span, "a literal cannot be empty");
  take();
  return letters;
}

bool Cursor::takeProperty(size_t& from, CharacterSet& set) {
  StringRef rest = text.substr(from);
  if (!rest.starts_with_insensitive("\\p"))
    return false;
  bool isComplement = rest[1] == 'P';
  rest = rest.drop_front(2);
  bool isOpened = rest.consume_front("{");
  StringRef written = rest.take_until([](char c) { return StringRef("}]\n").contains(c); });
  rest = rest.drop_front(written.size());
  bool isClosed = rest.consume_front("}");
  size_t begin = std::exchange(from, text.size() - rest.size());
  std::string name = unicodeNameOf(written);
  std::optional<UnicodeProperty> property = unicodeProperty(name);
  if (!isOpened || !isClosed)
    fail({"bad-escape"}, {begin, from}, "expected a Unicode property in braces, such as \\p{L}");
  else if (property && property->strings.empty() && !StringRef(name).contains('/'))
    set.properties.push_back(fmt::format("\\{}{{{}}}", isComplement ? 'P' : 'p', name));
  else if (std::optional<LetterSet> letters = emojiProperty(written))
    llvm::append_range(set.letters, isComplement ? complement(*letters, MaxCodePoint) : *letters);
  else
    fail({"bad-escape"}, {begin, from}, fmt::format("unknown Unicode property '{}'", written));
  return true;
}

CharacterSet Cursor::takeSet() {
  constexpr StringRef Escapable = "\\]-[";
  Span opener = next.span;
  CharacterSet set;
  size_t from = opener.end;
  while (!isLost && !text.substr(from).starts_with("]")) {
    size_t begin = from;
    if (from == text.size() || text[from] == '\n') {
      fail({"unclosed"}, opener, "this set is not closed on its line");
    } else if (!takeProperty(from, set)) {
      uint32_t low = takeCharacter(from, Escapable).value_or(0);
      uint32_t high = low;
      if (StringRef rest = text.substr(from);
          rest.size() > 1 && rest[0] == '-' && rest[1] != ']' && rest[1] != '\n')
        high = takeCharacter(++from, Escapable).value_or(0);
      if (high < low)
        fail({"bad-pattern"}, {begin, from}, "this range runs backwards; write \\- for a dash");
      else
        set.letters.push_back({low, high});
    }
  }
  if (!isLost && from == opener.end)
    fail({"bad-pattern"}, {opener.begin, from + 1}, "a set cannot be empty");
  set.letters = subtract(normalize(std::move(set.letters)), {Surrogates});
  resumeAt(from + 1);
  return set;
}

/// The language of the code is unknown, so a quote with no partner on its line is a character.
Span Cursor::takeTargetCode(char opener, char closer) {
  size_t begin = next.span.begin;
  size_t depth = 0;
  size_t unquotedEnd = 0;
  for (size_t i = begin; i < text.size();) {
    StringRef rest = text.substr(i);
    size_t end = i + 1;
    if (rest[0] == '\\') {
      end = i + 2;
    } else if ((rest[0] == '"' || rest[0] == '\'') && i >= unquotedEnd) {
      if (size_t after = endOfQuoted(i); after != StringRef::npos)
        end = after;
      else
        unquotedEnd = text.find('\n', i);
    } else if (rest.starts_with("//") && opener == '{') {
      end = text.find('\n', i);
    } else if (rest.starts_with("/*")) {
      end = text.find("*/", i + 2);
    } else if (rest[0] == opener) {
      ++depth;
    } else if (rest[0] == closer && --depth == 0) {
      resumeAt(end);
      return {begin, end};
    }
    i = end;
  }
  fail({"unclosed"}, {begin, begin + 1}, fmt::format("this '{}' is never closed", opener));
  at = text.size();
  return {begin, begin + 1};
}

} // namespace anoa::antlr
