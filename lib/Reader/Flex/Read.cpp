#include "Reader.h"
#include "anoa/Reader/Flex.h"
#include "anoa/Support/CodeTokens.h"
#include "anoa/Support/Limits.h"

namespace anoa::flex {
namespace {

/// Whether `name` is a word of the code, or of one of its macros.
bool codeNames(const Code& code, llvm::StringRef name) {
  if (!llvm::StringRef(code.text).contains(name))
    return false;
  for (size_t at = 0; std::optional<CodeToken> token = nextCodeToken(code.text, at);) {
    if (token->text == name)
      return true;
    at = token->kind == CodeToken::Kind::Preprocessor ? token->offset + 1 : token->end();
  }
  return false;
}

bool actionsCanUse(const FlexFile& file, llvm::StringRef name) {
  auto names = [&](const Code& code) { return codeNames(code, name); };
  return llvm::any_of(file.definitionsCode, names) || llvm::any_of(file.entryCode, names) ||
         llvm::any_of(file.rules,
                      [&](const FlexRule& rule) { return rule.action && names(*rule.action); });
}

} // namespace

Reader::Reader(llvm::StringRef text, size_t begin, FlexOptions options, Diagnostics& diagnostics)
    : text(text), at(begin), diagnostics(diagnostics), earlierErrors(diagnostics.errorCount()),
      file{std::move(options), {{"INITIAL"}}},
      patterns{text, definitions, file.options, diagnostics} {
  conditionNumbers["INITIAL"] = 0;
}

std::optional<FlexFile> Reader::read() {
  if (readDefinitionsSection()) {
    settleOptions();
    readRulesSection();
  }
  if (diagnostics.errorCount() > earlierErrors)
    return std::nullopt;
  file.usesReject = file.options.reject.value_or(actionsCanUse(file, "REJECT"));
  file.usesYymore = file.options.yymore.value_or(actionsCanUse(file, "yymore"));
  return std::move(file);
}

void Reader::settleOptions() {
  FlexOptions& options = file.options;
  options.bisonBridge |= options.bisonLocations;
  options.array |= options.lexCompat;
  options.yylineno |= options.lexCompat;
  auto refuse = [&](bool clashes, llvm::StringRef a, llvm::StringRef b) {
    if (clashes)
      diagnostics.error({"bad-setting"}, optionsSpan,
                        "the options {} and {} cannot be used together", a, b);
  };
  refuse(options.cxx && options.reentrant, "c++", "reentrant");
  refuse(options.cxx && options.bisonBridge, "c++", "bison-bridge");
  refuse(options.cxx && options.lexCompat, "c++", "lex-compat");
  refuse(options.reentrant && options.lexCompat, "reentrant", "lex-compat");
  if (!options.cxx && !options.className.empty())
    diagnostics.error({"bad-setting"}, optionsSpan, "the option yyclass needs the option c++");
  if (options.cxx && std::exchange(options.array, false))
    diagnostics.warning({"bad-setting"}, optionsSpan,
                        "a C++ scanner cannot have %array, so yytext is a pointer");
}

Span Reader::spanOf(llvm::StringRef part) const {
  size_t begin = part.data() - text.data();
  return {begin, begin + part.size()};
}

bool Reader::shouldStop() const {
  return at >= text.size() || diagnostics.errorCount() - earlierErrors >= limits::Errors;
}

bool Reader::take(llvm::StringRef expected) {
  if (!rest().starts_with(expected))
    return false;
  at += expected.size();
  return true;
}

bool Reader::skipBlanks() {
  size_t start = at;
  while (size_t size = blankSize(rest()))
    at += size;
  return at != start;
}

bool Reader::skipComment() {
  if (!take("/*"))
    return false;
  size_t close = text.find("*/", at);
  if (close == llvm::StringRef::npos)
    diagnostics.error({"unclosed"}, {at - 2, at}, "this comment is never closed");
  at = close == llvm::StringRef::npos ? text.size() : close + 2;
  return true;
}

void Reader::ignoreRestOfLine() {
  skipBlanks();
  if (nextCodeToken(text.slice(at, lineEnd()), 0))
    diagnostics.warning({"no-effect"}, restOfLine(), "the rest of this line is ignored");
  skipLine();
}

void Reader::addCode(std::vector<Code>& pieces, Span span) {
  if (pieces.empty() || pieces.back().span.end != span.begin) {
    pieces.push_back(codeAt(span));
    return;
  }
  pieces.back().text += text.slice(span.begin, span.end);
  pieces.back().span.end = span.end;
}

void Reader::readIndentedCode(std::vector<Code>& pieces) {
  size_t start = at;
  skipBlanks();
  bool isBlank = atLineEnd();
  bool isPlainlyIndented = text.slice(start, at).ltrim(" \t").empty();
  if (!isPlainlyIndented)
    start = at;
  skipComment();
  skipLine();
  if (!isBlank)
    addCode(pieces, {start, at});
}

void Reader::readCodeBlock(std::vector<Code>& pieces, bool closerMayBeIndented) {
  Span opener{at, at + 2};
  at = opener.end;
  // Only among the rules can code share a line with its brackets.
  size_t close = llvm::StringRef::npos;
  if (closerMayBeIndented) {
    close = text.find("%}", at);
  } else {
    close = text.find("\n%}", at);
    close += close != llvm::StringRef::npos;
    ignoreRestOfLine();
  }
  if (close == llvm::StringRef::npos) {
    diagnostics.error({"unclosed"}, opener,
                      "this '%{{' is never closed by a line that begins with '%}}'");
    at = text.size();
    return;
  }
  addCode(pieces, {at, close});
  at = close + 2;
  ignoreRestOfLine();
}

} // namespace anoa::flex

namespace anoa {

std::optional<FlexFile> readFlex(const Sources& sources, Diagnostics& diagnostics,
                                 FlexOptions options, FileId first) {
  return flex::Reader(sources.text(), sources.files()[first].span.begin, std::move(options),
                      diagnostics)
      .read();
}

} // namespace anoa
