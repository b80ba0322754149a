#include "Lexer.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/CodeTokens.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace anoa::spec {
namespace {

using llvm::StringRef;

bool isNameByte(char c) { return llvm::isAlnum(c) || c == '_'; }

/// The size of the character class that `text` begins with, or 0 if its brackets may be an option.
size_t classSize(StringRef text) {
  if (!text.starts_with("["))
    return 0;
  StringRef head = text.drop_front().take_until([](char c) {
    return llvm::isSpace(c) || StringRef("'\"/{[]").contains(c) || !llvm::isASCII(c);
  });
  bool isClass = head.starts_with("^") || head.contains('\\');
  for (size_t i = 1; i + 1 < head.size(); ++i)
    isClass |= head[i] == '-' && llvm::isAlnum(head[i - 1]) && llvm::isAlnum(head[i + 1]);
  for (size_t i = 1; isClass && i < text.size() && text[i] != '\n'; i += text[i] == '\\' ? 2 : 1)
    if (text[i] == ']')
      return i + 1;
  return 0;
}

/// Takes classes, literals and operators off the front of `text`, and gives them as a pattern.
std::string takeAsPattern(StringRef& text) {
  std::string pattern;
  while (!text.empty()) {
    size_t size = StringRef("*+?()|").contains(text[0]) ? 1 : classSize(text);
    if (size != 0) {
      pattern += text.take_front(size);
    } else if (text[0] == '\'' || text[0] == '"') {
      StringRef inner = text.drop_front().take_until(
          [&](char c) { return c == text[0] || c == '\\' || c == '\n' || !llvm::isASCII(c); });
      if (!text.drop_front(1 + inner.size()).starts_with(text.take_front()))
        break;
      size = inner.size() + 2;
      pattern += inner.size() > 1 ? "(" : "";
      for (char c : inner)
        pattern +=
            StringRef("\\/.*+?()[]{}|^$").contains(c) ? std::string{'\\', c} : std::string{c};
      pattern += inner.size() > 1 ? ")" : "";
    } else if (text[0] != ' ' && text[0] != '\t') {
      break;
    }
    text = text.drop_front(std::max<size_t>(size, 1));
  }
  return pattern;
}

class Lexer {
public:
  /// Reads `text` from `start` on.
  Lexer(StringRef text, size_t start, Diagnostics& diagnostics)
      : text(text), diagnostics(diagnostics), at(start) {}

  std::vector<Word> run() && {
    while (true) {
      size_t previousEnd = at;
      skipBlanks();
      begin = at;
      if (isLost || diagnostics.errorCount() > limits::Errors)
        return {};
      Word word = at == text.size() ? make(Kind::End) : scanWord();
      word.beginsLine = words.empty() || text.slice(previousEnd, begin).contains('\n');
      words.push_back(word);
      if (word.is(Kind::End))
        return std::move(words);
    }
  }

private:
  using Kind = Word::Kind;

  StringRef rest() const { return text.substr(at); }
  size_t endOfLine() const { return std::min(text.find('\n', at), text.size()); }

  /// The next character, with a typographic quote, space or dash as its ASCII form.
  PlainForm peek() const {
    return plainForm(rest()).value_or(PlainForm{at < text.size() ? text[at] : '\0', 1});
  }

  bool accept(StringRef spelling) {
    if (!rest().starts_with(spelling))
      return false;
    at += spelling.size();
    return true;
  }

  void skipWhile(bool (*matches)(char)) { at += rest().take_while(matches).size(); }

  Word make(Kind kind) const { return make(kind, {begin, at}); }
  Word make(Kind kind, Span inner) const {
    return {.kind = kind,
            .span = {begin, at},
            .inner = inner,
            .text = text.slice(inner.begin, inner.end)};
  }

  Word reject(MessageCode code, Span span, StringRef message, std::vector<Fix> fixes = {}) {
    diagnostics.error(code, span, "{}", message).fixes = std::move(fixes);
    return make(Kind::Invalid);
  }

  void skipBlanks() {
    while (at < text.size()) {
      if (PlainForm next = peek(); llvm::isSpace(next.character)) {
        at += next.size;
      } else if (accept("//")) {
        at = endOfLine();
      } else if (accept("/*")) {
        size_t close = text.find("*/", at);
        isLost = close == StringRef::npos;
        if (isLost)
          diagnostics.error({"unclosed"}, {at - 2, at}, "this comment is never closed");
        at = isLost ? text.size() : close + 2;
      } else {
        break;
      }
    }
  }

  /// Whether the word `distance` places back is one of `directives`.
  bool follows(size_t distance, std::initializer_list<StringRef> directives) const {
    if (words.size() < distance)
      return false;
    const Word& word = words[words.size() - distance];
    return word.is(Kind::Directive) && llvm::is_contained(directives, word.text);
  }

  /// Elsewhere a comma is text that lacks its quotes.
  bool followsModeChange() const {
    size_t size = !words.empty() && words.back().is(')') ? 4 : 1;
    if (words.size() <= size)
      return false;
    const Word& before = words[words.size() - size - 1];
    return llvm::is_contained({"push", "pop", "switch"}, words[words.size() - size].text) &&
           (before.is(Kind::Arrow) || before.is(','));
  }

  bool followsNamesOfModes() const {
    size_t distance = 1;
    while (distance <= words.size() && words[words.size() - distance].is(Kind::Name))
      ++distance;
    return follows(distance, {"%mode"});
  }

  bool beginsInFirstColumn() const {
    return words.empty() || text.take_front(begin).ends_with("\n");
  }

  /// After a `#` that begins `#include` or a shell's comment, and so ends no alternative.
  bool isAtForeignLine() const {
    StringRef after = rest().drop_while(isNameByte).ltrim();
    return beginsInFirstColumn() && !after.starts_with("|") && !after.starts_with(";");
  }

  Word scanWord() {
    if (accept("::="))
      return make(Kind::Defines);
    if (accept(".."))
      return make(Kind::Range);
    if (accept("→") || accept("⟶"))
      return make(Kind::Arrow);
    if (accept("ε") || accept("ϵ") || accept("𝜀") || accept("𝜖"))
      return make(Kind::Empty);

    auto [c, size] = peek();
    at += size;
    if (llvm::isDigit(c)) {
      skipWhile(llvm::isDigit);
      return make(Kind::Number);
    }
    if (isNameByte(c)) {
      skipWhile(isNameByte);
      return make(Kind::Name);
    }
    bool isBeforeName = isNameByte(peek().character) && !llvm::isDigit(peek().character);
    if (c == '$' && isBeforeName) {
      skipWhile(isNameByte);
      return make(Kind::Label, {begin + 1, at});
    }
    if (c == '#' && isBeforeName && !isAtForeignLine()) {
      skipWhile(isNameByte);
      return make(Kind::TypeName, {begin + 1, at});
    }
    if (c == '%' && isBeforeName) {
      skipWhile(isNameByte);
      return make(text.slice(begin, at) == "%empty" ? Kind::Empty : Kind::Directive);
    }
    if (c == '-' && accept(">"))
      return make(Kind::Arrow);
    if (c == '\'' || c == '"')
      return scanLiteral(c, /*isTypographic=*/size > 1);
    if (c == '/')
      return scanPattern();
    if (c == '{' && !follows(1, {"%mode", "%machine"}) && !follows(2, {"%mode", "%machine"}) &&
        !followsNamesOfModes())
      return scanBlock();
    if (c == '<' && follows(1, {"%syn", "%inh", "%param"}))
      return scanType();
    if (c == '[' && classSize(text.substr(begin)) != 0)
      return rejectClass();
    if (StringRef(":;|()[]*+?^%=<>{}.~").contains(c) || (c == ',' && followsModeChange())) {
      Word word = make(Kind::Sign);
      word.sign = c;
      return word;
    }
    return rejectCharacter();
  }

  /// The closing slash comes next.
  Word closePattern() {
    Span inner{begin + 1, at++};
    StringRef flags = rest().take_while(isNameByte);
    at += flags.size();
    if (std::ssize(flags) !=
        llvm::count_if(StringRef("ismo"), [&](char flag) { return flags.contains(flag); }))
      return reject({"bad-pattern"}, {inner.end + 1, at},
                    "the flags of a pattern are 'i' to ignore case, 's' for a '.' that takes line "
                    "ends, 'm' for the anchors '^' and '$', and 'o' for alternatives in order; "
                    "write \\/ to match a slash");
    Word word = make(Kind::Pattern, inner);
    word.ignoresCase = flags.contains('i');
    word.dotTakesAll = flags.contains('s');
    word.hasLineAnchors = flags.contains('m');
    word.isOrdered = flags.contains('o');
    return word;
  }

  /// The closing quote, of `closerSize` bytes, comes next.
  Word closeLiteral(size_t innerBegin, size_t closerSize) {
    Span inner{innerBegin, at};
    at += closerSize;
    bool ignoresCase = rest().take_while(isNameByte) == "i" && accept("i");
    Word word = make(Kind::Literal, inner);
    word.ignoresCase = ignoresCase;
    return word;
  }

  bool isInLine() const { return at < text.size() && text[at] != '\n'; }

  void skipCharacterOrEscape() {
    if (text[at++] == '\\' && isInLine())
      ++at;
  }

  Word scanLiteral(char quote, bool isTypographic) {
    size_t innerBegin = at;
    for (; isInLine(); skipCharacterOrEscape())
      if (text[at] == quote || (isTypographic && peek().character == quote))
        return closeLiteral(innerBegin, peek().size);
    if (quote == '\'' && !words.empty() && words.back().is(Kind::Name) &&
        words.back().span.end == begin) {
      at = innerBegin;
      return reject(
          {"unexpected-character"}, {begin, at},
          fmt::format("a name cannot hold a prime; write {0}1 for {0}'", words.back().text));
    }
    return reject({"unclosed"}, {begin, at}, "this literal is not closed on its line");
  }

  Word scanPattern() {
    bool isInClass = false;
    for (; isInLine(); skipCharacterOrEscape()) {
      if (text[at] == '/' && !isInClass)
        return closePattern();
      isInClass = isInClass ? text[at] != ']' : text[at] == '[';
    }
    return reject({"unclosed"}, {begin, at},
                  isInClass ? "a '[' in this pattern is not closed; write \\[ for the "
                              "character"
                            : "this pattern is not closed on its line");
  }

  Word scanBlock() {
    std::optional<size_t> closer = findClosingBrace(text, begin);
    at = closer ? *closer + 1 : text.size();
    isLost = !closer;
    if (isLost)
      return reject({"unclosed"}, {begin, begin + 1}, "this '{' is never closed");
    // After an unclosed quote, the closing brace that was found may be the wrong one.
    for (const CodeToken& token : tokenizeCode(text.slice(begin, at)))
      if (token.text == "\"" || token.text == "'")
        return reject({"unclosed"}, {begin + token.offset, begin + token.end()},
                      "this C++ literal is not closed on its line");
    return make(Kind::Block, {begin + 1, *closer});
  }

  Word scanType() {
    size_t angles = 1;
    size_t brackets = 0;
    for (; at < text.size() && text[at] != ';'; ++at) {
      char c = text[at];
      if (c == '(')
        ++brackets;
      else if (c == ')' && brackets != 0)
        --brackets;
      else if (c == '<' && brackets == 0)
        ++angles;
      else if (c == '>' && brackets == 0 && text[at - 1] != '-' && --angles == 0)
        break;
    }
    if (angles != 0)
      return reject({"unclosed"}, {begin, begin + 1}, "the '<' of this type is never closed");
    StringRef type = text.slice(begin + 1, at++).trim();
    if (type.empty())
      return reject({"syntax-error"}, {begin, at}, "expected a C++ type between '<' and '>'");
    size_t offset = type.begin() - text.begin();
    return make(Kind::Type, {offset, offset + type.size()});
  }

  /// Other tools write a token as a rule, `WORD : [a-z]+ ;`, or its pattern without slashes.
  Word rejectClass() {
    constexpr size_t MostWordsBefore = 20;
    size_t first = words.size();
    auto isPart = [](const Word& word) {
      return word.is(Kind::Literal) ||
             (word.is(Kind::Sign) && StringRef("*+?()|").contains(word.sign));
    };
    while (first != 0 && words.size() - first < MostWordsBefore && isPart(words[first - 1]))
      --first;
    size_t from = first == words.size() ? begin : words[first].span.begin;
    StringRef after = text.substr(from);
    std::string pattern = takeAsPattern(after);
    size_t end = text.drop_back(after.size()).rtrim().size();
    at = begin + classSize(text.substr(begin));
    Span span{begin, at};

    std::string line = fmt::format("%token NAME = /{}/;", text.slice(begin, at));
    std::vector<Fix> fixes;
    if (after.starts_with(";") && end >= at && first != 0) {
      const Word& before = words[first - 1];
      if (before.is(':') && first > 1 && words[first - 2].is(Kind::Name)) {
        const Word& name = words[first - 2];
        line = fmt::format("%token {} = /{}/;", name.text, pattern);
        fixes.push_back(
            {"make it a token", {{{name.span.begin, text.size() - after.size() + 1}, line}}});
      } else if (before.isDirective("%skip") ||
                 (before.is('=') && (follows(words.size() - first + 3, {"%token", "%fragment"}) ||
                                     follows(words.size() - first + 4, {"%token"})))) {
        line = fmt::format("/{}/", pattern);
        fixes.push_back({"put it between slashes", {{{from, end}, line}}});
      }
      at = fixes.empty() ? at : end;
    }
    return reject({"foreign-notation"}, span,
                  "a character class can stand only in a pattern; write " + line, fixes);
  }

  Word rejectCharacter() {
    StringRef remaining = text.substr(begin);
    std::optional<uint32_t> codePoint = takeCodePoint(remaining);
    at = text.size() - remaining.size();
    Span span{begin, at};
    // One message is enough for a word in another script.
    if (!codePoint || *codePoint > 0x7F)
      while (at < text.size() && !llvm::isASCII(text[at]) && !plainForm(rest()))
        ++at;
    if (!codePoint)
      return reject({"bad-encoding"}, span,
                    fmt::format("byte 0x{:02X} is not UTF-8; save the file as UTF-8",
                                static_cast<unsigned char>(text[begin])));
    if (!llvm::sys::unicode::isPrintable(static_cast<int>(*codePoint)))
      return reject({"unexpected-character"}, span,
                    fmt::format("unexpected character U+{:04X}", *codePoint));
    if (*codePoint == '#' && beginsInFirstColumn()) {
      at = endOfLine();
      std::vector<Fix> fixes;
      if (text.substr(span.end).take_while(isNameByte).empty())
        fixes.push_back({"write //", {{span, "//"}}});
      return reject({"unexpected-character"}, span,
                    "unexpected '#'; comments begin with //, and C++ goes in %header { … }", fixes);
    }
    if (*codePoint == '#')
      return reject({"unexpected-character"}, span,
                    "unexpected '#'; the name of an alternative follows it with no space, comments "
                    "begin with //, and text to match goes in quotes");
    return reject({"unexpected-character"}, span,
                  fmt::format("unexpected '{}'; {}text to match goes in quotes",
                              text.slice(span.begin, span.end),
                              *codePoint > 0x7F ? "names are ASCII, and " : ""));
  }

  StringRef text;
  Diagnostics& diagnostics;
  std::vector<Word> words;
  size_t begin = 0;
  size_t at;
  bool isLost = false;
};

struct Escape {
  uint32_t value = 0;
  /// Written with \u, so never a single byte.
  bool isCodePoint = false;
};

/// Takes `min` to `max` digits off the front of `text`.
std::optional<uint32_t> takeDigits(StringRef& text, unsigned radix, size_t min, size_t max) {
  StringRef digits =
      text.take_front(max).take_while([&](char c) { return llvm::hexDigitValue(c) < radix; });
  text = text.drop_front(digits.size());
  uint32_t value = 0;
  if (digits.size() < min || digits.getAsInteger(radix, value))
    return std::nullopt;
  return value;
}

/// Takes what follows a backslash off the front of `text`.
std::optional<Escape> takeEscape(StringRef& text) {
  if (size_t index = StringRef("abfnrtv\\'\"?").find(text.front()); index != StringRef::npos) {
    text = text.drop_front();
    return Escape{static_cast<uint32_t>("\a\b\f\n\r\t\v\\'\"?"[index])};
  }
  std::optional<uint32_t> value;
  bool isCodePoint = text.starts_with_insensitive("u");
  if (text.consume_front("u{")) {
    value = takeDigits(text, 16, 1, 8);
    if (!text.consume_front("}"))
      return std::nullopt;
  } else if (text.consume_front("u")) {
    value = takeDigits(text, 16, 4, 4);
  } else if (text.consume_front("U")) {
    value = takeDigits(text, 16, 8, 8);
  } else if (text.consume_front("x")) {
    value = takeDigits(text, 16, 1, 2);
  } else if (value = takeDigits(text, 8, 1, 3); !value) {
    takeCodePoint(text);
  }
  if (!value || *value > (isCodePoint ? MaxCodePoint : MaxByte) ||
      (*value >= 0xD800 && *value <= 0xDFFF))
    return std::nullopt;
  return Escape{*value, isCodePoint};
}

} // namespace

std::vector<Word> splitWords(const Sources& sources, FileId file, Diagnostics& diagnostics) {
  Span span = sources.files()[file].span;
  return Lexer(sources.text().take_front(span.end), span.begin, diagnostics).run();
}

std::optional<std::string> decodeLiteral(const Word& literal, bool bytes,
                                         Diagnostics& diagnostics) {
  std::string decoded;
  for (StringRef rest = literal.text; !rest.empty();) {
    StringRef before = rest;
    auto taken = [&] { return before.drop_back(rest.size()); };
    auto span = [&] {
      return Span{literal.inner.end - before.size(), literal.inner.end - rest.size()};
    };
    if (!rest.consume_front("\\")) {
      if (!takeCodePoint(rest) && !bytes) {
        diagnostics.error({"bad-encoding"}, span(),
                          "this literal is not UTF-8; save the file as UTF-8");
        return std::nullopt;
      }
      decoded += taken();
    } else if (std::optional<Escape> escape = takeEscape(rest)) {
      if (bytes && !escape->isCodePoint)
        decoded += static_cast<char>(escape->value);
      else
        decoded += encodeUtf8(escape->value);
    } else {
      diagnostics
          .error({"bad-escape"}, span(), "'{}' is not a valid escape; write \\\\ for a backslash",
                 taken())
          .addFix("escape the backslash", {span().begin, span().begin}, "\\");
      return std::nullopt;
    }
  }
  return decoded;
}

} // namespace anoa::spec
