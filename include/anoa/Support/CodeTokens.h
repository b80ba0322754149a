// Just enough of a C and C++ tokenizer to find where a block of code ends, and to pick the names
// and operators out of it.
//
//   $$.v += f("}");      $  $  .  v  +=  f  (  "}"  )  ;
//
// It accepts any text. A quote that its line does not close is a Punctuation token, and a comment
// or raw string that is never closed runs to the end.
#pragma once

#include "llvm/ADT/StringRef.h"

#include <optional>
#include <vector>

namespace anoa {

struct CodeToken {
  enum class Kind {
    /// Keywords too.
    Identifier,
    /// With its digit separators, exponent and suffix: `1'000u`, `1e-3`.
    Number,
    /// A string or character, with its prefix: `u8"a"`, `R"(a)"`, `'a'`.
    Literal,
    /// The longest operator, such as `->`, `::`, `>>` or `<<=`. `$` and `@` stand alone.
    Punctuation,
    /// A whole directive, continuation lines included.
    Preprocessor
  };

  Kind kind = Kind::Punctuation;
  llvm::StringRef text;
  /// Where `text` begins in the tokenized code.
  size_t offset = 0;

  size_t end() const { return offset + text.size(); }
};

/// The first token at or after `offset`, past blanks and comments; none at the end of `code`.
std::optional<CodeToken> nextCodeToken(llvm::StringRef code, size_t offset);

std::vector<CodeToken> tokenizeCode(llvm::StringRef code);

/// The offset of the `}` that closes the `{` at `code[open]`. Looks at nothing after that brace.
std::optional<size_t> findClosingBrace(llvm::StringRef code, size_t open);

} // namespace anoa
