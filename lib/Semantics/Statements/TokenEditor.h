// Collects changes to the tokens of a statement, and applies them at once.
#pragma once

#include "StatementTokens.h"

#include <map>

namespace anoa {

using Fragments = std::vector<Fragment>;

inline Fragment codeFragment(std::string text) {
  return {Fragment::Kind::Code, 0, std::move(text)};
}
inline Fragment valueFragment(unsigned access, std::string spelling = "") {
  return {Fragment::Kind::Value, access, std::move(spelling)};
}

/// Appends to a list in which no two pieces of code are neighbours.
inline void appendFragments(Fragments& list, const Fragments& more) {
  for (const Fragment& fragment : more)
    if (fragment.kind == Fragment::Kind::Code && !list.empty() &&
        list.back().kind == Fragment::Kind::Code)
      list.back().text += fragment.text;
    else
      list.push_back(fragment);
}

class TokenEditor {
public:
  explicit TokenEditor(const StatementTokens& tokens) : tokens(tokens) {}

  void insertBefore(size_t token, const Fragments& fragments) {
    llvm::append_range(edits[token].before, fragments);
  }
  void insertAfter(size_t token, const Fragments& fragments) {
    llvm::append_range(edits[token].after, fragments);
  }
  /// Takes the place of an earlier replacement that starts at `begin`.
  void replace(size_t begin, size_t end, Fragments fragments) {
    assert(begin < end && "a replacement covers a token");
    edits[begin].instead = std::move(fragments);
    edits[begin].end = end;
  }

  enum class Layout { Keep, OneLine };

  /// The tokens [begin, end), edited.
  Fragments apply(size_t begin, size_t end, Layout layout) {
    Fragments result;
    for (size_t i = begin; i < end;) {
      if (llvm::StringRef gap = i > begin ? tokens.between(i - 1, i) : ""; !gap.empty())
        appendFragments(result, {codeFragment(layout == Layout::Keep ? gap.str() : " ")});
      const Edit& edit = edits[i];
      appendFragments(result, edit.before);
      appendFragments(result, edit.instead.value_or(Fragments{codeFragment(tokens.text(i).str())}));
      size_t next = edit.instead ? edit.end : i + 1;
      if (layout == Layout::Keep && next > i + 1)
        appendFragments(result,
                        {codeFragment(std::string(tokens.between(i, next - 1).count('\n'), '\n'))});
      appendFragments(result, edit.after);
      i = next;
    }
    return result;
  }

private:
  struct Edit {
    Fragments before;
    /// Stands for this token and those after it, up to `end`.
    std::optional<Fragments> instead;
    size_t end = 0;
    Fragments after;
  };

  const StatementTokens& tokens;
  std::map<size_t, Edit> edits;
};

} // namespace anoa
