#include "CppText.h"

#include "anoa/Support/CppNames.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {

CppText::CppText(llvm::StringRef code)
    : tokens(tokenizeCode(code)), partners(size(), size()), parents(size(), size()) {
  std::vector<size_t> open;
  for (size_t i = 0; i < size(); ++i) {
    if (closesBracket(i) && !open.empty()) {
      partners[partners[i] = open.back()] = i;
      open.pop_back();
    }
    if (!open.empty())
      parents[i] = open.back();
    if (opensBracket(i))
      open.push_back(i);
  }
}

llvm::StringRef CppText::directive(size_t index) const {
  return isDirective(index) ? text(index).drop_front().ltrim().take_while(llvm::isAlpha) : "";
}

bool CppText::isFreeName(size_t index) const {
  bool isMember = isOneOf(index - 1, {".", "->"});
  // In `@$ name` and `$$ name` the sign has its name already.
  bool isSymbol = isOneOf(index - 1, {"$", "@"}) && !isOneOf(index - 2, {"$", "@"});
  return isName(index) && !isMember && !isSymbol && !isCppKeyword(text(index));
}

bool CppText::isInStd(size_t index) const {
  while (text(index - 1) == "::") {
    size_t outer = index - 2;
    for (int open = 0; outer < size() && (open > 0 || isOneOf(outer, {">", ">>"})); --outer)
      open -= angles(outer);
    if (!isName(outer))
      break;
    index = outer;
  }
  return text(index) == "std";
}

bool CppText::endsOperand(size_t index) const {
  if (isName(index))
    return !isCppKeyword(text(index)) || isOneOf(index, {"this", "true", "false", "nullptr"}) ||
           text(index - 1) == ".";
  // A `)` may also end a cast or the head of an `if`.
  if (text(index) == ")")
    return !isOneOf(partner(index) - 1, {"if", "while", "for"}) &&
           !isOneOf(index - 1, {"*", "&", "void"});
  return isOneOf(index, {"]", "$"}) || is(index, CodeToken::Kind::Number) ||
         is(index, CodeToken::Kind::Literal);
}

size_t CppText::calleeOf(size_t open) const {
  size_t at = open - 1;
  for (int closed = 0; at < size() && (closed > 0 || isOneOf(at, {">", ">>"})); --at) {
    if (isOneOf(at, {";", "{", "}", "(", "&&", "||"}))
      return size();
    if (closesBracket(at))
      at = partner(at);
    closed -= angles(at);
  }
  return isName(at) ? at : size();
}

bool CppText::startsLambda(size_t index) const {
  return text(index) == "[" && !endsOperand(index - 1) &&
         !isOneOf(index - 1, {"auto", "&", "&&"}) &&
         isOneOf(partner(index) + 1, {"(", "{", "mutable", "->"});
}

// A `<` that touches the name before it, and has a `>` before a `(`, `{` or `::`, opens template
// arguments.
std::vector<size_t> CppText::commasIn(size_t begin, size_t end) const {
  std::vector<size_t> commas;
  std::vector<size_t> commasBeforeAngle;
  for (size_t i = begin; i < end; i = next(i)) {
    if (text(i) == ",") {
      commas.push_back(i);
    } else if (text(i) == "<" && isName(i - 1) && tokens[i - 1].end() == tokens[i].offset &&
               !(text(i - 2) == "." && isOneOf(i - 4, {"$", "@"}))) {
      commasBeforeAngle.push_back(commas.size());
    } else if (isOneOf(i, {">", ">>"}) && isOneOf(i + 1, {"(", "{", "::"})) {
      for (size_t n = text(i).size(); n > 0 && !commasBeforeAngle.empty(); --n) {
        commas.resize(commasBeforeAngle.back());
        commasBeforeAngle.pop_back();
      }
    }
  }
  return commas;
}

std::string CppText::spell(size_t begin, size_t end) const {
  std::string result;
  for (size_t i = begin; i < end; ++i)
    result.append(i > begin && tokens[i - 1].end() != tokens[i].offset ? " " : "").append(text(i));
  return result;
}

} // namespace anoa
