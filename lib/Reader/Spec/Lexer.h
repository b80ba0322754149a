// The words of a .anoa file.
#pragma once

#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa::spec {

struct Word {
  enum class Kind {
    End,
    /// Something that the lexer has already reported.
    Invalid,
    Name,
    Number,
    Directive,
    Literal,
    Pattern,
    Block,
    /// `<T>`, after a directive that takes a type.
    Type,
    /// `$label`.
    Label,
    /// `#Name`.
    TypeName,
    /// `ε` or `%empty`.
    Empty,
    /// `::=`.
    Defines,
    /// `->` or `→`.
    Arrow,
    /// `..`.
    Range,
    /// One of `: ; | ( ) [ ] * + ? ^ % = < > . ~ ,`, or a brace of a mode or a machine.
    Sign
  };

  Kind kind = Kind::End;
  /// For a Sign, in ASCII.
  char sign = 0;
  bool ignoresCase = false;
  /// The flags `s`, `m` and `o` of a Pattern.
  bool dotTakesAll = false;
  bool hasLineAnchors = false;
  bool isOrdered = false;
  bool beginsLine = false;
  Span span;
  /// Without the quotes, slashes, brackets, `$` or `#` around it.
  Span inner;
  /// The source at `inner`.
  llvm::StringRef text;

  bool is(Kind other) const { return kind == other; }
  bool is(char other) const { return kind == Kind::Sign && sign == other; }
  bool isDirective(llvm::StringRef name) const { return kind == Kind::Directive && text == name; }
};

/// The last word is End. Gives no words if it cannot reach the end of the file: a block or comment
/// is never closed, or there are too many errors.
std::vector<Word> splitWords(const Sources& sources, FileId file, Diagnostics& diagnostics);

/// The text that a Literal stands for. `\xE9` is one byte if `bytes`, and otherwise U+00E9.
std::optional<std::string> decodeLiteral(const Word& literal, bool bytes, Diagnostics& diagnostics);

} // namespace anoa::spec
