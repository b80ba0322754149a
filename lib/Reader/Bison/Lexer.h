// The words of a Bison file.
#pragma once

#include "Draft.h"

namespace anoa::yacc {

struct Word {
  enum class Kind {
    End,
    Identifier,
    Character,
    String,
    /// `_("text")`.
    Translatable,
    Number,
    /// `<text>`.
    Tag,
    /// `[text]`.
    Label,
    /// `%text`, with each `_` read as `-`.
    Directive,
    /// `{ code }`.
    Braces,
    /// `%?{ code }`.
    Predicate,
    /// `%{ code %}`.
    Prologue,
    /// The first `%%`.
    Separator,
    /// The second `%%` and all that follows.
    Epilogue,
    Colon,
    Semicolon,
    Bar,
    Equals,
    /// Already reported.
    Invalid
  };

  Kind kind = Kind::End;
  Span span;
  /// Without brackets or quotes, and with escapes undone. Empty for code.
  std::string text;
  /// A literal in plain quotes, which names its symbol.
  std::string spelling;
  int number = 0;
};

/// The last word is an End.
std::vector<Word> splitWords(llvm::StringRef text, Reporter& reporter);

} // namespace anoa::yacc
