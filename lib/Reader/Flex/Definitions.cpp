// The first section of a Flex file.
#include "Reader.h"
#include "anoa/Reader/Flex.h"
#include "anoa/Support/CodeTokens.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::flex {

bool Reader::readDefinitionsSection() {
  while (!shouldStop()) {
    size_t start = at;
    if (take("%%")) {
      file.rulesSpan = {start, at};
      ignoreRestOfLine();
      return true;
    }
    if (atLineEnd() || blankSize(rest()) != 0) {
      readIndentedCode(file.definitionsCode);
    } else if (skipComment()) {
      file.definitionsCode.push_back(codeAt({start, at}));
      skipBlanks();
    } else if (rest().starts_with("//")) {
      skipMisplacedComment();
    } else if (rest().starts_with("%{")) {
      readCodeBlock(file.definitionsCode, false);
    } else if (rest().starts_with("%")) {
      readDirective();
    } else if (rest().starts_with("#line")) {
      diagnostics.warning({"no-effect"}, restOfLine(),
                          "#line is ignored here: messages name this file");
      skipLine();
    } else {
      readDefinition();
    }
  }
  if (diagnostics.errorCount() == earlierErrors)
    diagnostics.error({"no-rules"}, {at, at},
                      "the file ends before the '%%' line that begins the rules");
  return false;
}

void Reader::skipMisplacedComment() {
  diagnostics.warning({"misplaced"}, {at, at + 2},
                      "Flex would not take this for a comment; write /* */, indented");
  if (!skipComment())
    skipLine();
}

void Reader::readDefinition() {
  llvm::StringRef name = leadingName(rest());
  if (name.empty()) {
    diagnostics.error({"syntax-error"}, restOfLine(),
                      "expected a definition such as 'DIGIT [0-9]'; C code goes "
                      "between '%{{' and '%}}', and rules after '%%'");
    skipLine();
    return;
  }
  at += name.size();
  skipBlanks();
  llvm::StringRef body = text.slice(at, lineEnd()).rtrim(" \t");
  skipLine();
  if (body.empty()) {
    diagnostics.error({"syntax-error"}, spanOf(name), "the definition of {} has no pattern", name);
  } else if (auto [entry, isNew] = definitions.insert({name, spanOf(body)}); !isNew) {
    diagnostics.error({"duplicate-definition"}, spanOf(name), "{} is defined twice", name)
        .notes.push_back({entry->second, "this is its first definition"});
  }
}

void Reader::readDirective() {
  size_t start = at++;
  llvm::StringRef word = rest().take_while(llvm::isAlpha);
  at += word.size();
  std::string name = word.lower();
  if (name == "top") {
    readTopBlock();
  } else if (name == "option") {
    optionsSpan = {start, lineEnd()};
    readOptions();
  } else if (name.starts_with('s') || name.starts_with('x')) {
    at += rest().take_while([](char c) { return llvm::isAlnum(c) || c == '_' || c == '-'; }).size();
    declareConditions(name.starts_with('x'));
  } else if (name == "array" || name == "pointer") {
    file.options.array = name == "array";
    ignoreRestOfLine();
  } else if (name.size() == 1 && llvm::StringRef("aceknopr").contains(name)) {
    skipLine(); // A table size for AT&T's lex.
  } else {
    Speller speller(word);
    for (llvm::StringRef known : {"option", "top", "array", "pointer"})
      speller.consider(known);
    Message& error = diagnostics.error({"unknown-directive"},
                                       {start, std::max(at, std::min(start + 2, lineEnd()))},
                                       "unrecognized '%' directive{}", speller.hint());
    speller.offerFix(error, spanOf(word));
    skipLine();
  }
}

void Reader::readTopBlock() {
  skipBlanks();
  std::optional<size_t> close = rest().starts_with("{") ? findClosingBrace(text, at) : std::nullopt;
  if (!close) {
    diagnostics.error({"syntax-error"}, restOfLine(), "expected code in braces after %top");
    at = text.size();
    return;
  }
  file.topCode.push_back(codeAt({at + 1, *close}));
  at = *close + 1;
  ignoreRestOfLine();
}

void Reader::readOptions() {
  for (skipBlanks(); !atLineEnd(); skipBlanks()) {
    if (rest().starts_with("/*") || rest().starts_with("//")) {
      diagnostics.warning({"misplaced"}, {at, at + 2}, "Flex allows no comment on an %option line");
      if (!skipComment())
        break;
      continue;
    }
    llvm::StringRef name = rest().take_while(
        [](char c) { return llvm::isAlnum(c) || llvm::StringRef("_-+").contains(c); });
    if (name.empty()) {
      diagnostics.error({"syntax-error"}, restOfLine(), "expected an option; blanks separate them");
      break;
    }
    at += name.size();
    skipBlanks();
    std::optional<llvm::StringRef> value;
    if (take("=")) {
      skipBlanks();
      size_t close = text.take_front(lineEnd()).find('"', at + 1);
      if (!rest().starts_with("\"") || close == llvm::StringRef::npos) {
        diagnostics.error({"syntax-error"}, restOfLine(),
                          "expected the value of {} in double quotes", name);
        break;
      }
      value = text.slice(at + 1, close);
      at = close + 1;
    }
    if (std::optional<FlexOptionProblem> problem = setFlexOption(file.options, name, value)) {
      Message& error = diagnostics.error({"bad-setting"}, spanOf(name), "{}", problem->message);
      if (!problem->suggestion.empty())
        offerReplacement(error, error.span, problem->suggestion);
    }
  }
  skipLine();
}

void Reader::declareConditions(bool areExclusive) {
  for (skipBlanks(); !atLineEnd(); skipBlanks()) {
    if (skipComment())
      continue;
    llvm::StringRef name = leadingName(rest());
    if (name.empty()) {
      diagnostics.error({"syntax-error"}, restOfLine(),
                        "expected the name of a start condition; blanks separate them");
      break;
    }
    at += name.size();
    if (conditionNumbers.insert({name, file.conditions.size()}).second)
      file.conditions.push_back({name.str(), areExclusive, spanOf(name)});
    else
      diagnostics.warning({"duplicate-definition"}, spanOf(name),
                          "start condition {} is declared twice", name);
  }
  skipLine();
}

} // namespace anoa::flex
