// The outline of a block of C++: where its statements begin and end, and which locals they share.
// This needs no types, so a declaration is recognized by the pattern of its tokens.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/CodeTokens.h"
#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringSet.h"

namespace anoa {

/// A statement with no statement inside it, as the tokens [begin, end) up to and with its `;`.
struct CppLeaf {
  size_t begin = 0;
  size_t end = 0;
  bool isDeclaration = false;
  /// Runs whenever the block does.
  bool isTopLevel = false;
  /// Is by itself the body of an `if` or a loop.
  bool isBareBody = false;
};

/// Top-level statements that share locals, and those between them.
struct CppGroup {
  size_t begin = 0;
  size_t end = 0;
  std::vector<CppLeaf> leaves;
};

struct CppOutline {
  std::vector<CodeToken> tokens;
  std::vector<CppGroup> groups;
  /// For each token, whether it is in a loop or a lambda, and so may be evaluated many times.
  std::vector<bool> repeats;
  llvm::StringSet<> locals;

  bool is(size_t index, llvm::StringRef text) const {
    return index < tokens.size() && tokens[index].text == text;
  }
  bool isName(size_t index) const {
    return index < tokens.size() && tokens[index].kind == CodeToken::Kind::Identifier;
  }
  /// The index of the bracket that closes the one at `open`, or the number of tokens.
  size_t closing(size_t open) const;
};

std::optional<CppOutline> outlineBlock(const Code& block, Diagnostics& diagnostics);

/// The names in `tokens` that are not keywords, members, `$` references or from the standard
/// library: those through which the code can reach state outside it.
llvm::StringSet<> freeNames(llvm::ArrayRef<CodeToken> tokens);

} // namespace anoa
