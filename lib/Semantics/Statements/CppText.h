// The tokens of a piece of C++, with its brackets matched. An index past either end has no text.
#pragma once

#include "anoa/Support/CodeTokens.h"

#include "llvm/ADT/STLExtras.h"

namespace anoa {

class CppText {
public:
  using Words = std::initializer_list<llvm::StringRef>;

  /// `code` must outlive it.
  explicit CppText(llvm::StringRef code);

  size_t size() const { return tokens.size(); }
  llvm::StringRef text(size_t index) const { return index < size() ? tokens[index].text : ""; }
  bool isOneOf(size_t index, Words words) const { return llvm::is_contained(words, text(index)); }
  /// An identifier or a keyword.
  bool isName(size_t index) const { return is(index, CodeToken::Kind::Identifier); }
  bool isDirective(size_t index) const { return is(index, CodeToken::Kind::Preprocessor); }
  /// `if`, `define`; empty if it is no directive.
  llvm::StringRef directive(size_t index) const;
  bool opensBracket(size_t index) const { return isOneOf(index, {"(", "[", "{"}); }
  bool closesBracket(size_t index) const { return isOneOf(index, {")", "]", "}"}); }

  /// The bracket that matches the one at `index`, or size() if none does.
  size_t partner(size_t index) const { return index < size() ? partners[index] : size(); }
  /// The innermost bracket that is open at `index`, or size().
  size_t enclosing(size_t index) const { return parents[index]; }
  /// The token after this one, or after the brackets that it opens.
  size_t next(size_t index) const { return (opensBracket(index) ? partner(index) : index) + 1; }

  /// How many template brackets the token would open, or minus how many it would close.
  int angles(size_t index) const {
    return (text(index) == "<") - (text(index) == ">") - 2 * (text(index) == ">>");
  }
  /// 1 for an `#if` of any kind, and -1 for an `#endif`.
  int choices(size_t index) const {
    return directive(index).starts_with("if") - (directive(index) == "endif");
  }

  /// An identifier that is no keyword, no member and no part of a `$` reference.
  bool isFreeName(size_t index) const;
  /// Whether the name is qualified by `std::`, directly or not.
  bool isInStd(size_t index) const;
  /// Whether an operand can end with this token, so that a `*` or `&` after it is binary.
  bool endsOperand(size_t index) const;
  /// The name that the `(` at `open` calls, before any template arguments; size() if there is none.
  size_t calleeOf(size_t open) const;
  /// Whether the `[` here begins a lambda.
  bool startsLambda(size_t index) const;
  /// The commas in [begin, end) outside brackets and template arguments.
  std::vector<size_t> commasIn(size_t begin, size_t end) const;
  /// The tokens [begin, end) on one line.
  std::string spell(size_t begin, size_t end) const;

  std::vector<CodeToken> tokens;

private:
  bool is(size_t index, CodeToken::Kind kind) const {
    return index < size() && tokens[index].kind == kind;
  }

  std::vector<size_t> partners;
  std::vector<size_t> parents;
};

} // namespace anoa
