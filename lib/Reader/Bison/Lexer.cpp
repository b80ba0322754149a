#include "Lexer.h"

#include "anoa/Support/CodeTokens.h"
#include "anoa/Support/Spelling.h"
#include "anoa/rt/support/text.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::yacc {
namespace {

using llvm::StringRef;

constexpr StringRef SimpleEscapes = "abfnrtv\\'\"?";
constexpr StringRef EscapedBytes = "\a\b\f\n\r\t\v\\'\"?";

bool startsName(char c) { return llvm::isAlpha(c) || c == '_' || c == '.'; }
bool continuesName(char c) { return startsName(c) || llvm::isDigit(c) || c == '-'; }

/// The one spelling that Bison gives a character, however it was written.
std::string spellCharacter(char c) {
  if (size_t escape = EscapedBytes.drop_back(2).find(c); escape != StringRef::npos)
    return fmt::format("'\\{}'", SimpleEscapes[escape]);
  if (llvm::isPrint(c))
    return fmt::format("'{}'", c);
  return fmt::format("'\\{:03o}'", static_cast<unsigned char>(c));
}

class Lexer {
public:
  Lexer(StringRef text, Reporter& reporter) : text(text), reporter(reporter) {}

  std::vector<Word> run() {
    std::vector<Word> words;
    for (skipBlanks(); at < text.size(); skipBlanks()) {
      Word word;
      word.span.begin = at;
      word.kind = scan(word);
      word.span.end = at;
      words.push_back(std::move(word));
    }
    size_t end = text.rtrim().size();
    words.push_back({Word::Kind::End, {end, end}});
    return words;
  }

private:
  using Kind = Word::Kind;

  StringRef rest() const { return text.substr(at); }
  bool take(StringRef prefix) {
    if (!rest().starts_with(prefix))
      return false;
    at += prefix.size();
    return true;
  }
  template <class Test> StringRef takeWhile(Test test) {
    StringRef taken = rest().take_while(test);
    at += taken.size();
    return taken;
  }

  /// Text pasted from slides and PDFs has these in place of quotes and spaces.
  bool takeTypographic(char plain) {
    std::optional<PlainForm> form = at < text.size() ? plainForm(rest()) : std::nullopt;
    if (!form || form->character != plain)
      return false;
    if (!std::exchange(sawTypography, true))
      reporter.warn(BisonWarning::Other, {"typography"}, {at, at + form->size},
                    "reading typographic quotes and spaces as plain ones, which Bison does not");
    at += form->size;
    return true;
  }

  void skipBlanks() {
    while (at < text.size()) {
      size_t begin = at;
      if (llvm::isSpace(text[at])) {
        ++at;
      } else if (take("//") || ((at == 0 || text[at - 1] == '\n') && take("#line "))) {
        takeWhile([](char c) { return c != '\n'; });
      } else if (take("/*")) {
        size_t end = text.find("*/", at);
        if (end == StringRef::npos)
          reporter.error({"unclosed"}, {begin, at}, "this comment has no closing '*/'");
        at = end == StringRef::npos ? text.size() : end + 2;
      } else if (take(",")) {
        if (Message* warning = reporter.warn(BisonWarning::Other, {"unexpected-character"},
                                             {begin, at}, "stray ',' treated as white space"))
          warning->addFix("write a space", {begin, at}, " ");
      } else if (!takeTypographic(' ')) {
        return;
      }
    }
  }

  Kind scan(Word& word) {
    size_t begin = at;
    if (take("_(\"")) {
      Kind kind = scanLiteral(word, '"', false);
      if (kind == Kind::Invalid || take(")"))
        return kind == Kind::Invalid ? kind : Kind::Translatable;
      return invalid({"syntax-error"}, begin, "expected ')' after a translatable string");
    }
    if (startsName(text[at])) {
      word.text = takeWhile(continuesName);
      return Kind::Identifier;
    }
    if (llvm::isDigit(text[at]))
      return scanNumber(word);
    for (char quote : {'\'', '"'}) {
      bool isPlain = take(StringRef(&quote, 1));
      if (isPlain || takeTypographic(quote))
        return scanLiteral(word, quote, !isPlain);
    }
    switch (text[at++]) {
    case ':': return Kind::Colon;
    case ';': return Kind::Semicolon;
    case '|': return Kind::Bar;
    case '=': return Kind::Equals;
    case '{': return scanBraces(begin);
    case '<': return scanTag(word);
    case '[': return scanLabel(word);
    case '%': return scanPercent(word);
    default: return scanStray(begin);
    }
  }

  Kind invalid(MessageCode code, size_t begin, StringRef message, StringRef replacement = "") {
    Message& error = reporter.error(code, {begin, at}, "{}", message);
    if (!replacement.empty())
      offerReplacement(error, error.span, replacement);
    return Kind::Invalid;
  }

  Kind scanStray(size_t begin) {
    at = begin;
    if (take("->") || take("\u2192"))
      return invalid({"foreign-notation"}, begin,
                     "a Bison rule has ':' after its name, not an arrow", ":");
    std::string shown;
    at = rt::append_visible(shown, text, begin);
    if (StringRef("*+?()").contains(text[begin]))
      return invalid({"foreign-notation"}, begin,
                     fmt::format("Bison has no '{0}' operator; write '{0}' in quotes for the "
                                 "token, or a rule of its own for a list, option or group",
                                 shown),
                     "'" + shown + "'");
    if (shown == "}")
      return invalid({"syntax-error"}, begin, "this '}' closes nothing");
    return invalid({"unexpected-character"}, begin, fmt::format("invalid character '{}'", shown));
  }

  Kind scanNumber(Word& word) {
    size_t begin = at;
    StringRef digits = takeWhile(continuesName);
    bool isHex = digits.consume_front_insensitive("0x");
    if (!llvm::all_of(digits, isHex ? llvm::isHexDigit : llvm::isDigit))
      return invalid({"syntax-error"}, begin, "a name cannot begin with a digit");
    if (digits.getAsInteger(isHex ? 16 : 10, word.number))
      return invalid({"count-limit"}, begin, "integer out of range");
    return Kind::Number;
  }

  /// Past the backslash.
  bool scanEscape(std::string& out) {
    if (at == text.size())
      return false;
    if (size_t escape = SimpleEscapes.find(text[at]); escape != StringRef::npos) {
      out += EscapedBytes[escape];
      ++at;
      return true;
    }
    bool isOctal = llvm::isDigit(text[at]);
    size_t length = isOctal ? 3 : take("u") ? 4 : take("U") ? 8 : take("x") ? text.size() : 0;
    StringRef digits = rest().take_front(length).take_while(
        [&](char c) { return isOctal ? c >= '0' && c <= '7' : llvm::isHexDigit(c); });
    at += digits.size();
    unsigned value = 0;
    if (digits.getAsInteger(isOctal ? 8 : 16, value) || value == 0 || value > 255)
      return false;
    out += static_cast<char>(value);
    return true;
  }

  /// Past the opening quote.
  Kind scanLiteral(Word& word, char quote, bool isTypographic) {
    size_t begin = at;
    size_t end = at;
    bool isValid = true;
    for (; !take(StringRef(&quote, 1)) && !(isTypographic && takeTypographic(quote)); end = at) {
      if (at == text.size() || text[at] == '\n')
        return invalid({"unclosed"}, word.span.begin,
                       fmt::format("missing {} at the end of the line", quote));
      if (text[at] == '\0') {
        isValid = false;
        invalid({"bad-literal"}, at++, "a literal cannot hold a null character");
      } else if (!take("\\")) {
        word.text += text[at++];
      } else if (!scanEscape(word.text)) {
        isValid = false;
        invalid({"bad-escape"}, end,
                "invalid escape: expected one of C's, for a character from 1 to 255");
      }
    }
    if (!isValid)
      return Kind::Invalid;
    if (quote == '"') {
      word.spelling = '"' + text.slice(begin, end).str() + '"';
      return Kind::String;
    }
    if (word.text.empty())
      return invalid({"bad-literal"}, word.span.begin,
                     "empty character literal; an empty rule is %empty", "%empty");
    if (word.text.size() > 1)
      return invalid({"bad-literal"}, word.span.begin,
                     "a character literal holds one byte; declare a %token for "
                     "longer text, and return it from the scanner");
    word.spelling = spellCharacter(word.text.front());
    return Kind::Character;
  }

  /// The next token of C code. A directive is looked into, since it may hold the closing bracket.
  std::optional<CodeToken> nextInCode() {
    std::optional<CodeToken> token = nextCodeToken(text, at);
    bool isDirective = token && token->kind == CodeToken::Kind::Preprocessor;
    at = !token ? text.size() : isDirective ? token->offset + 1 : token->end();
    return token;
  }

  Kind scanBraces(size_t begin) {
    size_t open = at;
    size_t depth = 1;
    while (std::optional<CodeToken> token = nextInCode()) {
      if (token->text == "{")
        ++depth;
      else if (token->text == "}" && --depth == 0)
        return Kind::Braces;
    }
    reporter.error({"unclosed"}, {begin, open}, "this '{{' has no closing '}}'");
    return Kind::Invalid;
  }

  Kind scanPrologue(size_t begin) {
    while (std::optional<CodeToken> token = nextInCode())
      if (token->text == "%" && take("}"))
        return Kind::Prologue;
    reporter.error({"unclosed"}, {begin, begin + 2}, "this '%{{' has no closing '%}}'");
    return Kind::Invalid;
  }

  Kind scanTag(Word& word) {
    size_t begin = at;
    for (size_t depth = 1; at < text.size();) {
      if (take("->"))
        continue;
      char c = text[at++];
      if (c == '<') {
        ++depth;
      } else if (c == '>' && --depth == 0) {
        word.text = text.slice(begin, at - 1).trim();
        return Kind::Tag;
      }
    }
    reporter.error({"unclosed"}, {begin - 1, begin}, "this '<' has no closing '>'");
    return Kind::Invalid;
  }

  Kind scanLabel(Word& word) {
    size_t begin = at - 1;
    takeWhile(llvm::isSpace);
    word.text = takeWhile(continuesName);
    takeWhile(llvm::isSpace);
    if (take("]") && !word.text.empty() && startsName(word.text.front()))
      return Kind::Label;
    return invalid({"syntax-error"}, begin, "expected one name between '[' and ']'");
  }

  Kind scanPercent(Word& word) {
    size_t begin = at - 1;
    if (take("%")) {
      if (!std::exchange(sawSeparator, true))
        return Kind::Separator;
      at = text.size();
      return Kind::Epilogue;
    }
    if (take("{"))
      return scanPrologue(begin);
    if (take("}"))
      return invalid({"syntax-error"}, begin, "this '%}' has no opening '%{'");
    if (take("?")) {
      takeWhile(llvm::isSpace);
      if (!take("{"))
        return invalid({"syntax-error"}, begin, "expected '{' after '%?'");
      return scanBraces(begin) == Kind::Braces ? Kind::Predicate : Kind::Invalid;
    }
    word.text = '%' + takeWhile(continuesName).str();
    if (word.text == "%")
      return invalid({"syntax-error"}, begin, "expected a directive's name right after '%'");
    std::ranges::replace(word.text, '_', '-');
    return Kind::Directive;
  }

  StringRef text;
  Reporter& reporter;
  size_t at = 0;
  bool sawSeparator = false;
  bool sawTypography = false;
};

} // namespace

std::vector<Word> splitWords(StringRef text, Reporter& reporter) {
  return Lexer(text, reporter).run();
}

} // namespace anoa::yacc
