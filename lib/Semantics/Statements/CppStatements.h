// The outline of a block of C++: its statements, how they nest, and the names that they declare.
// This needs no types, so a declaration is recognized by the pattern of its tokens.
#pragma once

#include "CppText.h"
#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringMap.h"

namespace anoa {

/// The tokens [begin, end).
struct CppStatement {
  enum class Kind {
    /// Has no statement inside it, and ends with its `;`.
    Simple,
    Compound,
    /// A whole chain of `else if`. Its children are the branches.
    If,
    Switch,
    /// A `for` or `while`, or the call of a macro that has a body.
    Loop,
    Do,
    /// Its children are the body and the handlers.
    Try,
    /// `case 1:`, `default:` or `name:`.
    Label,
    Directive
  };

  Kind kind = Kind::Simple;
  size_t begin = 0;
  size_t end = 0;
  std::vector<CppStatement> children;
  /// Of an If: its last branch has no condition.
  bool hasElse = false;
  /// Of a Simple one: the tokens of the names that it declares.
  std::vector<size_t> declared;
  /// It is by itself the body of an `if` or a loop.
  bool isBareBody = false;
};

struct CppOutline : CppText {
  using CppText::CppText;

  std::vector<CppStatement> statements;
  /// For each token, whether it is in a loop or a lambda, and so may be evaluated many times.
  std::vector<bool> repeats;
  /// The tokens that declare a name, at any depth.
  std::vector<bool> declares;

  /// The tokens of each free name, and those of them that declare it.
  llvm::StringMap<std::vector<size_t>> mentionsOf;
  llvm::StringMap<std::vector<size_t>> declarationsOf;

  /// Whether [begin, end) declares this name.
  bool hasLocal(llvm::StringRef name, size_t begin, size_t end) const;
  /// The token in [begin, index] that declares what the name at `index` means, if one does.
  std::optional<size_t> declarationOf(size_t index, size_t begin) const;
  /// Whether it is a free name that has no such declaration.
  bool comesFromOutside(size_t index, size_t begin) const {
    return isFreeName(index) && text(index - 1) != "::" && !declarationOf(index, begin);
  }
  /// Whether it has one of `words` outside any lambda.
  bool hasJump(const CppStatement& statement, Words words) const;
};

std::optional<CppOutline> outlineBlock(const Code& block, Diagnostics& diagnostics);

} // namespace anoa
