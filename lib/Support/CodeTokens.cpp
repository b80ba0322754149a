#include "anoa/Support/CodeTokens.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <algorithm>

namespace anoa {
namespace {

using llvm::StringRef;

bool isCodeWordByte(char c) { return llvm::isAlnum(c) || c == '_' || !llvm::isASCII(c); }

size_t endOfCodeWord(StringRef code, size_t at) {
  return std::min(code.find_if_not(isCodeWordByte, at), code.size());
}

size_t endAfter(StringRef code, StringRef closer, size_t from) {
  size_t found = code.find(closer, from);
  return found == StringRef::npos ? code.size() : found + closer.size();
}

/// The end of the comment at `at`, or `at` itself if none starts there.
size_t endOfCodeComment(StringRef code, size_t at) {
  if (code.substr(at).starts_with("/*"))
    return endAfter(code, "*/", at + 2);
  if (code.substr(at).starts_with("//"))
    while (at < code.size() && (code[at] != '\n' || code[at - 1] == '\\'))
      ++at;
  return at;
}

std::optional<size_t> endOfQuoted(StringRef code, size_t open) {
  for (size_t at = open + 1; at < code.size() && code[at] != '\n'; ++at) {
    if (code[at] == code[open])
      return at + 1;
    at += code[at] == '\\';
  }
  return std::nullopt;
}

std::optional<size_t> endOfRawString(StringRef code, size_t quote) {
  constexpr size_t LongestDelimiter = 16;
  StringRef head = code.substr(quote + 1, LongestDelimiter + 1);
  size_t length = head.find_first_of("() \\\t\n");
  if (length == StringRef::npos || head[length] != '(')
    return std::nullopt;
  return endAfter(code, (")" + head.take_front(length) + "\"").str(), quote + length + 2);
}

/// The end of the literal whose prefix, perhaps empty, is code[begin, quote).
std::optional<size_t> endOfCodeLiteral(StringRef code, size_t begin, size_t quote) {
  if (quote == code.size() || (code[quote] != '"' && code[quote] != '\''))
    return std::nullopt;
  StringRef prefix = code.slice(begin, quote);
  bool isRaw = code[quote] == '"' && prefix.consume_back("R");
  if (!llvm::is_contained({"", "L", "u", "U", "u8"}, prefix))
    return std::nullopt;
  return isRaw ? endOfRawString(code, quote) : endOfQuoted(code, quote);
}

size_t endOfCodeNumber(StringRef code, size_t at) {
  for (++at; at < code.size(); ++at) {
    char c = code[at];
    bool isSign = (c == '+' || c == '-') && StringRef("eEpP").contains(code[at - 1]);
    bool isSeparator = c == '\'' && at + 1 < code.size() && llvm::isAlnum(code[at + 1]);
    if (!isCodeWordByte(c) && c != '.' && !isSign && !isSeparator)
      break;
  }
  return at;
}

bool startsCodeLine(StringRef code, size_t at) {
  StringRef before = code.take_front(at).rtrim(" \t");
  return before.empty() || before.back() == '\n';
}

size_t endOfDirective(StringRef code, size_t at) {
  while (at < code.size() && code[at] != '\n') {
    if (size_t end = endOfCodeComment(code, at); end != at)
      at = end;
    else if (auto quoted = endOfCodeLiteral(code, at, at))
      at = *quoted;
    else
      at += code.substr(at).starts_with("\\\n") ? 2 : 1;
  }
  return at;
}

size_t operatorLength(StringRef rest) {
  static constexpr llvm::StringLiteral LongestFirst[] = {
      "<<=", ">>=", "<=>", "->*", "...", "->", "::", "++", "--", "<<", ">>", "<=", ">=",
      "==",  "!=",  "&&",  "||",  "+=",  "-=", "*=", "/=", "%=", "&=", "|=", "^=", ".*"};
  for (StringRef spelling : LongestFirst)
    if (rest.front() == spelling.front() && rest.starts_with(spelling))
      return spelling.size();
  return 1;
}

size_t skipCodeBlanks(StringRef code, size_t at) {
  while (at < code.size()) {
    if (llvm::isSpace(code[at]) || code.substr(at).starts_with("\\\n"))
      ++at;
    else if (size_t end = endOfCodeComment(code, at); end != at)
      at = end;
    else
      break;
  }
  return at;
}

} // namespace

std::optional<CodeToken> nextCodeToken(StringRef code, size_t offset) {
  using Kind = CodeToken::Kind;
  size_t at = skipCodeBlanks(code, offset);
  if (at >= code.size())
    return std::nullopt;
  auto token = [&](Kind kind, size_t end) { return CodeToken{kind, code.slice(at, end), at}; };

  StringRef rest = code.substr(at);
  if (llvm::isDigit(rest[0]) || (rest[0] == '.' && rest.size() > 1 && llvm::isDigit(rest[1])))
    return token(Kind::Number, endOfCodeNumber(code, at));
  size_t wordEnd = endOfCodeWord(code, at);
  if (auto end = endOfCodeLiteral(code, at, wordEnd))
    return token(Kind::Literal, *end);
  if (wordEnd != at)
    return token(Kind::Identifier, wordEnd);
  if (rest[0] == '#' && startsCodeLine(code, at))
    return token(Kind::Preprocessor, endOfDirective(code, at));
  return token(Kind::Punctuation, at + operatorLength(rest));
}

std::vector<CodeToken> tokenizeCode(StringRef code) {
  std::vector<CodeToken> tokens;
  for (auto token = nextCodeToken(code, 0); token; token = nextCodeToken(code, token->end()))
    tokens.push_back(*token);
  return tokens;
}

std::optional<size_t> findClosingBrace(StringRef code, size_t open) {
  size_t depth = 0;
  for (size_t at = open; auto token = nextCodeToken(code, at);) {
    // Braces count in a directive too, for a block that ends `#include <map> }`.
    at = token->kind == CodeToken::Kind::Preprocessor ? token->offset + 1 : token->end();
    if (token->text == "{")
      ++depth;
    else if (token->text == "}" && --depth == 0)
      return token->offset;
  }
  return std::nullopt;
}

} // namespace anoa
