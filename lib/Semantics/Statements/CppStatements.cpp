#include "CppStatements.h"

#include "anoa/Support/CppNames.h"
#include "anoa/Support/Limits.h"

namespace anoa {
namespace {

bool opensBracket(llvm::StringRef text) { return text == "(" || text == "[" || text == "{"; }
bool closesBracket(llvm::StringRef text) { return text == ")" || text == "]" || text == "}"; }

bool isOneOf(llvm::StringRef text, std::initializer_list<llvm::StringRef> words) {
  return llvm::is_contained(words, text);
}

bool isFreeName(llvm::ArrayRef<CodeToken> tokens, size_t index) {
  return tokens[index].kind == CodeToken::Kind::Identifier &&
         (index == 0 || !isOneOf(tokens[index - 1].text, {".", "->", "::", "$", "@"})) &&
         tokens[index].text != "std" && !isCppKeyword(tokens[index].text);
}

class Outliner {
public:
  Outliner(const Code& block, Diagnostics& diagnostics) : block(block), diagnostics(diagnostics) {
    outline.tokens = tokenizeCode(block.text);
    outline.repeats.resize(outline.tokens.size());
  }

  std::optional<CppOutline> run() {
    // For each top-level statement, the names that it declares.
    std::vector<std::vector<llvm::StringRef>> declared;
    while (at < size()) {
      if (skip(";"))
        continue;
      outline.groups.push_back({at, at, {}});
      topLevelNames.clear();
      if (!statement(0, false))
        return std::nullopt;
      outline.groups.back().end = at;
      declared.push_back(topLevelNames);
    }
    mergeGroups(declared);
    return std::move(outline);
  }

private:
  size_t size() const { return outline.tokens.size(); }
  llvm::StringRef text(size_t index) const {
    return index < size() ? outline.tokens[index].text : "";
  }
  bool skip(llvm::StringRef word) { return text(at) == word && (++at, true); }

  bool failAfter(size_t index, llvm::StringRef message) {
    size_t offset = block.span.begin + outline.tokens[std::min(index, size() - 1)].end();
    diagnostics.error({"malformed-block"}, {offset, offset}, "{}", message);
    return false;
  }

  bool bracketed() {
    if (!opensBracket(text(at)))
      return failAfter(at - 1, "expected '('");
    size_t close = outline.closing(at);
    if (close == size())
      return failAfter(at, fmt::format("this '{}' is never closed", text(at)));
    at = close + 1;
    return true;
  }

  void markRepeats(size_t begin, size_t end) {
    std::fill(outline.repeats.begin() + begin, outline.repeats.begin() + end, true);
  }

  bool statement(unsigned depth, bool isBareBody) {
    if (at == size())
      return failAfter(at, "expected a statement");
    if (depth > limits::Nesting)
      return failAfter(at, fmt::format("statements nest deeper than {}", limits::Nesting));
    size_t begin = at;
    if (outline.tokens[at].kind == CodeToken::Kind::Preprocessor)
      return ++at, true;
    if (skip(";"))
      return true;
    if (skip("{")) {
      while (!skip("}"))
        if (!statement(depth + 1, false))
          return false;
      return true;
    }
    if (text(at) == "if")
      return conditional(depth);
    if (skip("switch"))
      return bracketed() && statement(depth + 1, true);
    if (skip("for") || skip("while")) {
      declareLoopVariable();
      return bracketed() && statement(depth + 1, true) && (markRepeats(begin, at), true);
    }
    if (skip("do"))
      return statement(depth + 1, true) && (skip("while"), bracketed()) &&
             (skip(";"), markRepeats(begin, at), true);
    if (skip("try")) {
      bool fine = statement(depth + 1, false);
      while (fine && skip("catch"))
        fine = bracketed() && statement(depth + 1, false);
      return fine;
    }
    if (skip("case") || skip("default")) {
      while (at < size() && !skip(":"))
        ++at;
      return true;
    }
    return leaf(depth == 0, isBareBody);
  }

  /// A chain of `else if` does not count as nesting.
  bool conditional(unsigned depth) {
    while (skip("if")) {
      skip("constexpr");
      if (!bracketed() || !statement(depth + 1, true))
        return false;
      if (!skip("else"))
        return true;
    }
    return statement(depth + 1, true);
  }

  void declareLoopVariable() {
    for (llvm::StringRef name : declaredNames(at + 1, outline.closing(at)))
      outline.locals.insert(name);
  }

  bool leaf(bool isTopLevel, bool isBareBody) {
    size_t begin = at;
    if (isOneOf(text(at), {"return", "goto"}))
      return failAfter(at, fmt::format("an equation cannot use '{}'; `require(false, message);` "
                                       "stops the evaluation",
                                       text(at)));
    while (!skip(";")) {
      if (at == size() || closesBracket(text(at)))
        return failAfter(at == begin ? at : at - 1, "missing ';' at the end of this statement");
      if (!opensBracket(text(at)))
        ++at;
      else if (!bracketed())
        return false;
    }
    markLambdas(begin, at);
    std::vector<llvm::StringRef> names = declaredNames(begin, at);
    outline.locals.insert(names.begin(), names.end());
    if (isTopLevel)
      topLevelNames = names;
    outline.groups.back().leaves.push_back({begin, at, !names.empty(), isTopLevel, isBareBody});
    return true;
  }

  /// Braces that hold a `;` are the body of a function.
  void markLambdas(size_t begin, size_t end) {
    std::vector<size_t> braces;
    for (size_t i = begin; i < end; ++i) {
      if (text(i) == "{")
        braces.push_back(i);
      else if (text(i) == "}" && !braces.empty())
        braces.pop_back();
      else if (text(i) == ";" && !braces.empty() && !outline.repeats[i])
        markRepeats(braces.back(), std::min(outline.closing(braces.back()), end));
    }
  }

  /// Past `a::b<c>::d`, or `index` if the template arguments are not closed.
  size_t pastTypeName(size_t index, size_t end) const {
    size_t i = index + (text(index) == "::");
    while (outline.isName(i)) {
      ++i;
      if (text(i) == "(" && text(i - 1) == "decltype")
        i = outline.closing(i) + 1;
      for (int open = 0; text(i) == "<" || open > 0; ++i) {
        if (i >= end)
          return index;
        open += (text(i) == "<") - (text(i) == ">") - 2 * (text(i) == ">>");
      }
      if (text(i) != "::")
        break;
      ++i;
    }
    return i;
  }

  /// A declaration is two or more names in a row, with perhaps `*` and `&` before the last.
  std::vector<llvm::StringRef> declaredNames(size_t begin, size_t end) const {
    if (isOneOf(text(begin), {"throw", "delete", "new", "sizeof", "not"}))
      return {};
    size_t i = begin;
    while (text(i) == "[" && text(i + 1) == "[")
      i = outline.closing(i) + 1;
    unsigned words = 0;
    while (i < end) {
      size_t next = words > 0 && isOneOf(text(i), {"*", "&", "&&"}) ? i + 1 : pastTypeName(i, end);
      if (next == i)
        break;
      words += outline.isName(i) || text(i) == "::";
      i = next;
    }
    std::vector<llvm::StringRef> names;
    if (text(i) == "[" && words > 0 && isOneOf(text(i - 1), {"auto", "&", "&&"})) {
      for (size_t close = outline.closing(i); i < close; ++i)
        if (outline.isName(i))
          names.push_back(text(i));
      return names;
    }
    if (words < 2 || !outline.isName(i - 1) ||
        !isOneOf(text(i), {"=", ";", "{", "(", ",", "[", ":"}))
      return {};
    names.push_back(text(i - 1));
    for (; i < end; i = opensBracket(text(i)) ? outline.closing(i) + 1 : i + 1) {
      size_t name = i + 1 + isOneOf(text(i + 1), {"*", "&"});
      if (text(i) == "," && outline.isName(name) &&
          isOneOf(text(name + 1), {"=", ";", "{", "(", ","}))
        names.push_back(text(name));
    }
    return names;
  }

  /// The last token that must stay in one function with `group`.
  size_t reach(const CppGroup& group, llvm::ArrayRef<llvm::StringRef> names) const {
    bool isDirective = outline.tokens[group.begin].kind == CodeToken::Kind::Preprocessor;
    if (isDirective || text(group.begin) == "using")
      return size() - 1;
    if (!names.empty())
      for (size_t i = size(); i-- > group.end;)
        if (llvm::is_contained(names, text(i)) && isFreeName(outline.tokens, i))
          return i;
    return group.end - 1;
  }

  void mergeGroups(const std::vector<std::vector<llvm::StringRef>>& declared) {
    std::vector<CppGroup> merged;
    size_t last = 0;
    for (auto [group, names] : llvm::zip_equal(outline.groups, declared)) {
      if (merged.empty() || group.begin > last) {
        merged.push_back(group);
      } else {
        merged.back().end = group.end;
        llvm::append_range(merged.back().leaves, group.leaves);
      }
      last = std::max(last, reach(group, names));
    }
    outline.groups = std::move(merged);
  }

  const Code& block;
  Diagnostics& diagnostics;
  CppOutline outline;
  size_t at = 0;
  std::vector<llvm::StringRef> topLevelNames;
};

} // namespace

size_t CppOutline::closing(size_t open) const {
  int depth = 0;
  for (size_t i = open; i < tokens.size(); ++i) {
    depth += opensBracket(tokens[i].text) - closesBracket(tokens[i].text);
    if (depth <= 0)
      return i;
  }
  return tokens.size();
}

std::optional<CppOutline> outlineBlock(const Code& block, Diagnostics& diagnostics) {
  return Outliner(block, diagnostics).run();
}

llvm::StringSet<> freeNames(llvm::ArrayRef<CodeToken> tokens) {
  llvm::StringSet<> names;
  for (size_t i = 0; i < tokens.size(); ++i)
    if (isFreeName(tokens, i))
      names.insert(tokens[i].text);
  return names;
}

} // namespace anoa
