// The C++ tokens of one statement. Indices count from the start of its block.
#pragma once

#include "Locals.h"

#include <algorithm>
#include <cassert>

namespace anoa {

struct StatementTokens {
  using Words = CppText::Words;

  const Code& block;
  const CppOutline& outline;
  const CppGroup& group;

  size_t begin() const { return group.begin(); }
  size_t end() const { return group.end(); }
  CodeRange range() const { return {&outline, begin(), end()}; }

  /// Empty past the end of the statement.
  llvm::StringRef text(size_t index) const { return index < end() ? outline.text(index) : ""; }
  /// The first token reads as if a `;` stood before it.
  llvm::StringRef previous(size_t index) const { return index > begin() ? text(index - 1) : ";"; }
  bool isOneOf(size_t index, Words words) const { return llvm::is_contained(words, text(index)); }
  bool followsOneOf(size_t index, Words words) const {
    return llvm::is_contained(words, previous(index));
  }
  /// Whether this name is one that the statement itself declares.
  bool isOwnLocal(size_t index) const { return outline.hasLocal(text(index), begin(), end()); }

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

  /// The top-level statement that holds a token.
  const CppStatement& outermostAt(size_t index) const {
    assert(index < end());
    return *llvm::partition_point(group.statements,
                                  [&](const CppStatement& each) { return each.end <= index; });
  }
  const CppStatement& innermostAt(size_t index) const {
    for (const CppStatement* found = &outermostAt(index);;) {
      auto inner = llvm::partition_point(
          found->children, [&](const CppStatement& each) { return each.end <= index; });
      if (inner == found->children.end() || inner->begin > index)
        return *found;
      found = &*inner;
    }
  }
  /// The simple statement that holds a token; null in the head of an `if` or a loop.
  const CppStatement* leafOf(size_t index) const {
    const CppStatement& found = innermostAt(index);
    return found.kind == CppStatement::Kind::Simple ? &found : nullptr;
  }
  /// Whether the token is evaluated whenever its simple statement runs.
  bool isAlwaysEvaluated(size_t index) const {
    const CppStatement* leaf = leafOf(index);
    return leaf && llvm::none_of(llvm::seq(leaf->begin, index), [&](size_t i) {
             return outline.startsLambda(i) || outline.isDirective(i) ||
                    isOneOf(i, {"?", "&&", "||", "and", "or"});
           });
  }
};

} // namespace anoa
