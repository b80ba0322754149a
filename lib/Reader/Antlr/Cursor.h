// The words of an ANTLR file, one at a time. What a `[` or a `{` opens depends on where it stands,
// so each is a sign, and the parser says how to read on.
#pragma once

#include "Syntax.h"

namespace anoa::antlr {

/// ANTLR can name these, but text in UTF-8 has none, so they match nothing.
constexpr LetterRange Surrogates{0xD800, 0xDFFF};

struct Word {
  enum class Kind { End, Name, Number, Literal, Sign };

  Kind kind = Kind::End;
  Span span;
  llvm::StringRef text;

  bool is(Kind other) const { return kind == other; }
  /// A sign, or a name such as `options`.
  bool is(llvm::StringRef other) const { return text == other; }
};

/// After an error it stays at an End word and reports no more, until `recover`.
class Cursor {
public:
  Cursor(const Sources& sources, FileId file, Diagnostics& diagnostics);

  const Word& peek() const { return next; }
  Word take();
  bool accept(llvm::StringRef word) { return next.is(word) && (take(), true); }
  void expect(llvm::StringRef sign);
  Name expectName(llvm::StringRef what);
  /// From `begin` to the end of what was taken last.
  Span spanFrom(size_t begin) const { return {begin, std::max(begin, previousEnd)}; }

  /// These four are called at a Literal, at a `[`, at a `[` and at a `{`.
  std::vector<uint32_t> takeLiteral();
  CharacterSet takeSet();
  Span takeArguments() { return takeTargetCode('[', ']'); }
  Span takeAction() { return takeTargetCode('{', '}'); }

  void fail(MessageCode code, Span span, const std::string& message);
  void failExpecting(llvm::StringRef expected);
  bool hasFailed() const { return isLost; }
  /// Goes on after the next line that ends in a semicolon.
  void recover();

  Diagnostics& diagnostics;

private:
  void scan();
  void skipBlanks();
  size_t endOfQuoted(size_t opener) const;
  /// Reads the character or escape at `from`, and moves past it.
  std::optional<uint32_t> takeCharacter(size_t& from, llvm::StringRef escapable);
  bool takeProperty(size_t& from, CharacterSet& set);
  Span takeTargetCode(char opener, char closer);
  void resumeAt(size_t offset);

  /// Up to the end of the file.
  llvm::StringRef text;
  size_t at;
  size_t previousEnd;
  Word next;
  bool isLost = false;
};

} // namespace anoa::antlr
