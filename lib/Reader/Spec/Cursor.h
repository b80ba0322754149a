// A place among the words of a spec, and the syntax errors that can be found there.
#pragma once

#include "SyntaxTree.h"

#include <cassert>
#include <utility>

namespace anoa::spec {

class Cursor {
public:
  Cursor(llvm::ArrayRef<Word> words, Diagnostics& diagnostics)
      : diagnostics(diagnostics), words(words) {
    assert(!words.empty() && words.back().is(Word::Kind::End) && "peek stops at the End word");
  }

  const Word& peek(size_t ahead = 0) const { return words[std::min(at + ahead, words.size() - 1)]; }
  const Word& take();
  /// `What` is a Word::Kind or a sign.
  template <class What> bool accept(What what) { return peek().is(what) && (take(), true); }
  template <class What> bool expect(What what, llvm::StringRef description) {
    return accept(what) || fail(description);
  }
  /// The word taken last.
  const Word& previous() const {
    assert(at != 0 && "a word has been taken");
    return words[at - 1];
  }
  /// From `begin` to the end of the word taken last.
  Span spanFrom(size_t begin) const { return {begin, previous().span.end}; }

  /// At a name and then a colon, or one of its other forms.
  bool isAtRule() const;
  /// At a rule, a declaration or the end: anything that shows that the previous item has ended.
  bool isAtItem() const;

  /// Reports that `expected` is not here. Always false.
  bool fail(llvm::StringRef expected, std::vector<Fix> fixes = {});
  /// Takes a `;`. Where the text plainly goes on with something else, reports it as missing and
  /// succeeds all the same.
  bool expectSemicolon(llvm::StringRef after);
  std::optional<unsigned> expectNumber(llvm::StringRef description, size_t limit);
  /// Skips to just after the next `;`, or to the next item or closing brace.
  void recover(llvm::StringSet<>& skippedNames);

  /// Goes on at `other`, and gives the place to come back to.
  struct Position {
    llvm::ArrayRef<Word> words;
    size_t at = 0;
  };
  Position moveTo(Position other) {
    return {std::exchange(words, other.words), std::exchange(at, other.at)};
  }

  Diagnostics& diagnostics;

private:
  llvm::ArrayRef<Word> words;
  size_t at = 0;
};

inline Code codeOf(const Word& word) { return {word.text.str(), word.inner}; }

/// Whether `directive`, with its `%`, begins a declaration.
bool isDeclaration(llvm::StringRef directive);

/// Each parses one definition into `syntax`, from its name on, and says whether all went well.
bool parseRule(Cursor& cursor, SyntaxTree& syntax);
bool parseMachine(Cursor& cursor, SyntaxTree& syntax);

} // namespace anoa::spec
