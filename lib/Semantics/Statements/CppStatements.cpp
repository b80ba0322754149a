#include "CppStatements.h"

#include "anoa/Support/CppNames.h"
#include "anoa/Support/Limits.h"

namespace anoa {
namespace {

class Outliner {
public:
  Outliner(const Code& block, Diagnostics& diagnostics)
      : block(block), diagnostics(diagnostics), code(block.text) {
    code.repeats.resize(code.size());
    code.declares.resize(code.size());
  }

  std::optional<CppOutline> run() {
    while (at < code.size())
      if (!skip(";") && !statement(code.statements, 0, false))
        return std::nullopt;
    for (size_t i = 0; i < code.size(); ++i) {
      code.declares[i] = code.declares[i] || followsType(i);
      if (code.isFreeName(i))
        code.mentionsOf[code.text(i)].push_back(i);
      if (code.declares[i])
        code.declarationsOf[code.text(i)].push_back(i);
    }
    // Whatever a `goto` can reach may run again.
    if (llvm::any_of(code.tokens, [](const CodeToken& token) { return token.text == "goto"; }))
      markRepeats(0, code.size());
    return std::move(code);
  }

private:
  using Kind = CppStatement::Kind;
  using Statements = std::vector<CppStatement>;

  bool skip(llvm::StringRef word) { return code.text(at) == word && (++at, true); }

  bool failAfter(size_t index, llvm::StringRef message) {
    size_t offset = block.span.begin + code.tokens[std::min(index, code.size() - 1)].end();
    diagnostics.error({"malformed-block"}, {offset, offset}, "{}", message);
    return false;
  }

  bool bracketed() {
    if (!code.opensBracket(at))
      return failAfter(at - 1, "expected '('");
    if (code.partner(at) == code.size())
      return failAfter(at, fmt::format("this '{}' is never closed", code.text(at)));
    at = code.next(at);
    return true;
  }

  /// The brackets after an `if`, a loop or a `catch`, which may declare names.
  bool head() {
    size_t open = at;
    if (!bracketed())
      return false;
    markLambdas(open, at);
    for (size_t name : declaredNames(open + 1, at - 1))
      if (!code.isOneOf(name - 1, {"*", "&", "&&"}) || code.isOneOf(name + 1, {"=", ":"}))
        code.declares[name] = true;
    return true;
  }

  void markRepeats(size_t begin, size_t end) {
    std::fill(code.repeats.begin() + begin, code.repeats.begin() + end, true);
  }

  bool statement(Statements& list, unsigned depth, bool isBareBody) {
    if (at == code.size())
      return failAfter(at, "expected a statement");
    if (depth > limits::Nesting)
      return failAfter(at, fmt::format("statements nest deeper than {}", limits::Nesting));
    while (code.text(at) == "[" && code.text(at + 1) == "[" &&
           code.isOneOf(code.next(at), {"{", "if", "case", "default"}))
      at = code.next(at);
    CppStatement found{.begin = at, .isBareBody = isBareBody};
    if (!read(found, depth + 1))
      return false;
    found.end = at;
    if (found.kind == Kind::Loop || found.kind == Kind::Do)
      markRepeats(found.begin, found.end);
    list.push_back(std::move(found));
    return true;
  }

  bool read(CppStatement& found, unsigned depth) {
    Statements& inner = found.children;
    auto is = [&](Kind kind) { return found.kind = kind, true; };
    if (code.isDirective(at))
      return ++at, is(Kind::Directive);
    if (skip("{")) {
      while (!skip("}"))
        if (!statement(inner, depth, false))
          return false;
      return is(Kind::Compound);
    }
    if (code.text(at) == "if")
      return conditional(found, depth) && is(Kind::If);
    if (skip("switch"))
      return head() && statement(inner, depth, true) && is(Kind::Switch);
    if (skip("for") || skip("while") || skipMacroWithBody())
      return head() && statement(inner, depth, true) && is(Kind::Loop);
    if (skip("do"))
      return statement(inner, depth, true) && (skip("while"), head()) && (skip(";"), is(Kind::Do));
    if (skip("try")) {
      bool fine = statement(inner, depth, false);
      while (fine && skip("catch"))
        fine = head() && statement(inner, depth, false);
      return fine && is(Kind::Try);
    }
    if (code.isOneOf(at, {"case", "default"}) || (code.isName(at) && code.text(at + 1) == ":")) {
      while (at < code.size() && !skip(":"))
        at = std::min(code.next(at), code.size());
      return is(Kind::Label);
    }
    return simple(found);
  }

  /// `FOR_EACH(x, list) { ... }`, or `REPEAT(2) $$.v += 1;`.
  bool skipMacroWithBody() {
    size_t body = code.next(at + 1);
    bool hasBody = code.text(body) == "{" || (code.text(at) == code.text(at).upper() &&
                                              code.isOneOf(body, {"$", "if", "for", "while"}));
    return code.isFreeName(at) && code.text(at + 1) == "(" && hasBody && (++at, true);
  }

  /// A chain of `else if` does not count as nesting.
  bool conditional(CppStatement& found, unsigned depth) {
    while (skip("if")) {
      skip("constexpr");
      if (!head() || !statement(found.children, depth, true))
        return false;
      if (!skip("else"))
        return true;
    }
    found.hasElse = true;
    return statement(found.children, depth, true);
  }

  /// A macro may bring its own `;`.
  bool isMacroCall(size_t begin) const {
    llvm::StringRef name = code.text(begin);
    return code.isFreeName(begin) && name == name.upper() &&
           (at == begin + 1 || (code.text(begin + 1) == "(" && at == code.next(begin + 1)));
  }

  bool simple(CppStatement& found) {
    if (code.text(at) == "return" && code.text(at + 1) != ";")
      return failAfter(at, "a block returns no value; assign it to an attribute, as in $$.v = 1;");
    while (!skip(";")) {
      bool isCutShort = at == code.size() || code.closesBracket(at);
      if (isMacroCall(found.begin) &&
          (isCutShort || code.isOneOf(at, {"$", "if", "for", "while", "switch"})))
        break;
      if (isCutShort)
        return failAfter(at == found.begin ? at : at - 1,
                         "missing ';' at the end of this statement");
      if (!code.opensBracket(at))
        ++at;
      else if (!bracketed())
        return false;
    }
    markLambdas(found.begin, at);
    found.declared = declaredNames(found.begin, at);
    for (size_t name : found.declared)
      code.declares[name] = true;
    return true;
  }

  /// Braces that hold a `;` are the body of a function.
  void markLambdas(size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i)
      if (size_t open = code.enclosing(i);
          code.text(i) == ";" && open >= begin && code.text(open) == "{" && !code.repeats[i])
        markRepeats(open, std::min(code.partner(open), end));
  }

  /// A parameter or a local of a lambda.
  bool followsType(size_t name) const {
    if (!code.isFreeName(name) || !code.isOneOf(name + 1, {"=", ";", ",", ")", ":", "{"}))
      return false;
    if (code.isOneOf(name - 1, {"&", "&&", "*"}))
      return code.text(name - 2) == "auto" || code.text(name - 3) == "const" ||
             (code.text(code.enclosing(name) - 1) == "]" &&
              code.startsLambda(code.partner(code.enclosing(name) - 1)));
    return code.isFreeName(name - 1) ||
           code.isOneOf(name - 1, {"auto", "bool", "char", "int", "long", "unsigned", "double"});
  }

  /// Past `a::b<c>::d`, or `index` if the template arguments are not closed.
  size_t pastTypeName(size_t index, size_t end) const {
    size_t i = index + (code.text(index) == "::");
    while (code.isName(i)) {
      ++i;
      if (code.text(i) == "(" && code.isOneOf(i - 1, {"decltype", "alignas"}))
        i = code.next(i);
      for (int open = 0; code.text(i) == "<" || open > 0; ++i) {
        if (i >= end)
          return index;
        open += code.angles(i);
      }
      if (code.text(i) != "::")
        break;
      ++i;
    }
    return i;
  }

  /// The type that `struct S : Base {...} s;` defines, and what goes with it.
  std::vector<size_t> declaredWithType(size_t begin, size_t body, size_t end) const {
    std::vector<size_t> names;
    size_t type = begin + 1 + code.isOneOf(begin + 1, {"class", "struct"});
    if (code.isFreeName(type))
      names.push_back(type);
    for (size_t i = body + 1; code.text(begin) == "enum" && i < code.partner(body);
         i = code.next(i))
      if (code.isFreeName(i) && code.isOneOf(i - 1, {"{", ","}))
        names.push_back(i);
    for (size_t i = code.next(body); i < end; i = code.next(i))
      if (code.isFreeName(i) && code.isOneOf(i - 1, {"}", ",", "*", "&"}))
        names.push_back(i);
    return names;
  }

  /// `using T = ...;`, `using a::f;` or `namespace n = ...;`.
  std::vector<size_t> declaredAlias(size_t begin, size_t end) const {
    size_t name = code.text(begin + 2) == "=" ? begin + 1 : end - 2;
    if (code.text(begin + 1) == "namespace" || !code.isFreeName(name))
      return {};
    return {name};
  }

  /// Where the body of a `struct`, `class`, `union` or `enum` begins; none if it only names one.
  std::optional<size_t> typeBodyIn(size_t begin, size_t end) const {
    if (!code.isOneOf(begin, {"struct", "class", "union", "enum"}))
      return std::nullopt;
    size_t i = begin + 1 + code.isOneOf(begin + 1, {"class", "struct"});
    i += code.isName(i);
    if (!code.isOneOf(i, {"{", ":", "final"}))
      return std::nullopt;
    while (i < end && code.text(i) != "{")
      i = code.next(i);
    return i;
  }

  /// A declaration is two or more names in a row, with perhaps `*` and `&` before the last.
  std::vector<size_t> declaredNames(size_t begin, size_t end) const {
    if (code.isOneOf(begin, {"throw", "delete", "new", "sizeof", "not", "goto"}))
      return {};
    if (code.isOneOf(begin, {"using", "namespace"}))
      return declaredAlias(begin, end);
    if (std::optional<size_t> body = typeBodyIn(begin, end))
      return declaredWithType(begin, *body, end);
    size_t i = begin;
    while (code.text(i) == "[" && code.text(i + 1) == "[")
      i = code.next(i);
    unsigned words = 0;
    while (i < end) {
      size_t next = words > 0 && code.isOneOf(i, {"*", "&", "&&"}) ? i + 1 : pastTypeName(i, end);
      if (next == i)
        break;
      words += code.isName(i) || code.text(i) == "::";
      i = next;
    }
    std::vector<size_t> names;
    if (code.text(i) == "[" && words > 0 && code.isOneOf(i - 1, {"auto", "&", "&&", "const"})) {
      for (size_t close = code.partner(i); i < close; ++i)
        if (code.isName(i))
          names.push_back(i);
      return names;
    }
    // `int (*f)(int)` and `int (&row)[3]`.
    if (words > 0 && code.text(i) == "(" && code.isOneOf(i + 1, {"*", "&"}) &&
        code.isFreeName(i + 2) && code.text(i + 3) == ")" && code.isOneOf(i + 4, {"(", "["}) &&
        code.isOneOf(code.next(i + 4), {"=", "{", ";"}) &&
        (isCppKeyword(code.text(i - 1)) || code.text(code.next(i + 4)) != ";"))
      return {i + 2};
    if (words < 2 || !code.isFreeName(i - 1) ||
        !code.isOneOf(i, {"=", ";", "{", "(", ",", "[", ":", ")"}))
      return {};
    names.push_back(i - 1);
    for (size_t comma : code.commasIn(i, end)) {
      size_t name = comma + 1;
      while (code.isOneOf(name, {"*", "&"}))
        ++name;
      if (code.isFreeName(name) && code.isOneOf(name + 1, {"=", ";", "{", "(", ",", "["}))
        names.push_back(name);
    }
    return names;
  }

  const Code& block;
  Diagnostics& diagnostics;
  CppOutline code;
  size_t at = 0;
};

} // namespace

bool CppOutline::hasLocal(llvm::StringRef name, size_t begin, size_t end) const {
  auto found = declarationsOf.find(name);
  if (found == declarationsOf.end())
    return false;
  auto first = llvm::lower_bound(found->second, begin);
  return first != found->second.end() && *first < end;
}

std::optional<size_t> CppOutline::declarationOf(size_t index, size_t begin) const {
  auto found = declarationsOf.find(text(index));
  if (found == declarationsOf.end() || !isFreeName(index) || text(index - 1) == "::")
    return std::nullopt;
  for (size_t name : llvm::reverse(llvm::make_range(llvm::lower_bound(found->second, begin),
                                                    llvm::upper_bound(found->second, index)))) {
    // What a head or a list of parameters declares is in scope in the body that follows.
    size_t open = enclosing(name);
    size_t close = partner(open);
    while (open < size() && text(open) == "(" && close < size() && !isOneOf(close, {";", "}"}))
      close = text(close + 1) == "{" ? partner(close + 1) : next(close);
    if (index <= close || text(close + 1) == "else" || text(open) == "[")
      return name;
  }
  return std::nullopt;
}

bool CppOutline::hasJump(const CppStatement& statement, Words words) const {
  if (statement.kind == CppStatement::Kind::Simple)
    return isOneOf(statement.begin, words);
  return llvm::any_of(statement.children,
                      [&](const CppStatement& inner) { return hasJump(inner, words); });
}

std::optional<CppOutline> outlineBlock(const Code& block, Diagnostics& diagnostics) {
  return Outliner(block, diagnostics).run();
}

} // namespace anoa
