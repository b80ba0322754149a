#include "Declaration.h"

#include "Library.h"

namespace anoa {
namespace {

bool hasToken(const CppOutline& code, size_t begin, size_t end, CppText::Words words) {
  return llvm::any_of(llvm::seq(begin, end), [&](size_t i) { return code.isOneOf(i, words); });
}

/// `const int n = 3;` may be the bound of an array.
bool isConstantNumber(const CppOutline& code, const CppStatement& statement) {
  return hasToken(code, statement.begin, statement.declared.front(), {"const"}) &&
         llvm::all_of(llvm::seq(statement.begin, statement.end), [&](size_t i) {
           return !code.isOneOf(i, {"$", "@", "&", "["}) &&
                  (!code.isFreeName(i) || code.declares[i] || code.text(i) == "std" ||
                   library::isNumberType(code.text(i))) &&
                  !code.text(i).ends_with("\"");
         });
}

/// The text of a symbol is a parameter of the statement's function, and ends with it.
bool capturesText(const CppOutline& code, const CppStatement& statement) {
  return llvm::any_of(llvm::seq(statement.begin, statement.end), [&](size_t i) {
    return code.repeats[i] &&
           (code.text(i) == "@" || code.isOneOf(i, {"check", "require", "warning"}) ||
            (code.text(i) == "$" && code.isOneOf(i + 3, {"text", "as"})));
  });
}

/// As a recursive lambda does.
bool usesItself(const CppOutline& code, const Declaration::Declarator& declarator) {
  return llvm::any_of(llvm::seq(declarator.value, declarator.end), [&](size_t i) {
    return code.isFreeName(i) && code.text(i) == code.text(declarator.names.front());
  });
}

/// The tokens [begin, end) follow the specifiers or a comma.
bool readDeclarator(const CppOutline& code, size_t begin, size_t end,
                    Declaration::Declarator& found) {
  using Start = Declaration::Declarator::Start;
  size_t at = begin;
  for (; code.isOneOf(at, {"*", "const"}); ++at)
    found.type += " " + code.text(at).str();
  found.isReference = code.isOneOf(at, {"&", "&&"});
  at += found.isReference;
  found.isBinding = code.text(at) == "[";
  for (size_t name = at + found.isBinding; name < code.next(at) - found.isBinding; name += 2)
    found.names.push_back(name);
  size_t bounds = at = code.next(at);
  while (code.text(at) == "[" && code.text(at + 1) != "]")
    at = code.next(at);
  found.bounds = code.spell(bounds, at);
  found.start = at == end ? Start::None : code.text(at) == "=" ? Start::Equals : Start::Brackets;
  found.value = at + (found.start == Start::Equals);
  found.end = end;

  bool isBracketed = code.isOneOf(found.value, {"(", "{"}) && code.next(found.value) == end;
  bool isList = isBracketed && code.text(found.value) == "{";
  if (found.start == Start::Brackets && !isBracketed)
    return false;
  if (!found.bounds.empty())
    return !found.isReference && (found.start == Start::None || isList) &&
           !hasToken(code, bounds, at, {"$", "@"});
  if (found.isReference)
    return found.start == Start::Equals && !isList;
  return !found.isDeduced || found.start == Start::Brackets ||
         (found.start == Start::Equals && !isList);
}

} // namespace

std::optional<Declaration> takeApart(const CppOutline& code, const CppStatement& statement) {
  if (code.text(statement.begin) == "using" && code.text(statement.begin + 1) == "namespace")
    return Declaration{Declaration::Storage::Repeated};
  if (statement.declared.empty() || code.text(statement.end - 1) != ";")
    return std::nullopt;
  size_t begin = statement.begin;
  size_t last = statement.end - 1;
  size_t first = statement.declared.front();
  if (llvm::any_of(llvm::seq(begin, last), [&](size_t i) { return code.isDirective(i); }))
    return std::nullopt;
  if (hasToken(code, begin, first, {"using", "namespace", "typedef", "constexpr"}) ||
      isConstantNumber(code, statement)) {
    if (hasToken(code, begin, last, {"$", "@", "decltype"}))
      return std::nullopt;
    return Declaration{Declaration::Storage::Repeated};
  }
  // `new` would not keep the elements of an initializer list.
  if (hasToken(code, begin, first, {"{", "(", "decltype", "alignas", "initializer_list"}) ||
      code.isOneOf(first + 1, {":", "final"}) ||
      (first == begin + 1 && code.isOneOf(begin, {"struct", "class", "union", "enum"})) ||
      code.text(begin) == "enum" || capturesText(code, statement))
    return std::nullopt;

  while (code.text(begin) == "[")
    begin = code.next(begin);
  size_t at = code.text(first - 1) == "[" ? first - 1 : first;
  while (code.isOneOf(at - 1, {"*", "&", "&&"}) ||
         (code.text(at - 1) == "const" && code.text(at - 2) == "*"))
    --at;
  Declaration declaration;
  if (hasToken(code, begin, at, {"static", "thread_local", "extern"}))
    declaration.storage = Declaration::Storage::Static;
  std::string specifiers = code.spell(begin, at);
  bool isDeduced = hasToken(code, begin, at, {"auto"});
  std::vector<size_t> ends = code.commasIn(at, last);
  ends.push_back(last);
  size_t start = statement.begin;
  for (size_t end : ends) {
    Declaration::Declarator found{.type = specifiers, .isDeduced = isDeduced, .begin = start};
    bool isKnown = readDeclarator(code, at, end, found);
    if (found.names.empty() || !code.declares[found.names.front()] ||
        ((!isKnown || usesItself(code, found)) &&
         declaration.storage != Declaration::Storage::Static))
      return std::nullopt;
    declaration.declarators.push_back(std::move(found));
    start = at = end + 1;
  }
  return declaration;
}

} // namespace anoa
