// The C++ tokens of one statement. Indices count from the start of its block.
#pragma once

#include "CppStatements.h"

#include <algorithm>
#include <cassert>

namespace anoa {

struct StatementTokens {
  using Words = std::initializer_list<llvm::StringRef>;

  const Code& block;
  const CppOutline& outline;
  const CppGroup& group;

  size_t begin() const { return group.begin; }
  size_t end() const { return group.end; }

  /// Empty past the end of the statement.
  llvm::StringRef text(size_t index) const {
    return index < end() ? outline.tokens[index].text : "";
  }
  /// The first token reads as if a `;` stood before it.
  llvm::StringRef previous(size_t index) const { return index > begin() ? text(index - 1) : ";"; }
  bool isOneOf(size_t index, Words words) const { return llvm::is_contained(words, text(index)); }
  bool followsOneOf(size_t index, Words words) const {
    return llvm::is_contained(words, previous(index));
  }

  /// The source text between two tokens.
  llvm::StringRef between(size_t first, size_t second) const {
    return llvm::StringRef(block.text)
        .slice(outline.tokens[first].end(), outline.tokens[second].offset);
  }
  /// Of the tokens [from, to), as far as the statement goes.
  Span spanOf(size_t from, size_t to) const {
    assert(from < to && from < end() && "a span starts at a token of the statement");
    return {block.span.begin + outline.tokens[from].offset,
            block.span.begin + outline.tokens[std::min(to, end()) - 1].end()};
  }

  /// The simple statement that holds a token; null in the head of an `if` or a loop.
  const CppLeaf* leafOf(size_t index) const {
    for (const CppLeaf& leaf : group.leaves)
      if (leaf.begin <= index && index < leaf.end)
        return &leaf;
    return nullptr;
  }
};

} // namespace anoa
