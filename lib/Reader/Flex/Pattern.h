// Flex's patterns. A use of a definition is replaced by its text, so a pattern is first cut into
// tokens, through any definitions, and then parsed.
#pragma once

#include "anoa/Reader/FlexFile.h"
#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/MapVector.h"

namespace anoa::flex {

/// Each name with its text.
using Definitions = llvm::MapVector<llvm::StringRef, Span>;

struct PatternToken {
  enum class Kind {
    /// A character, a class or a string: `regex`.
    Atom,
    /// `*`, `+` or `?`, and a count in braces: `min` and `max`.
    Repeat,
    Count,
    Open,
    Close,
    Bar,
    Slash,
    LineStart,
    LineEnd
  };
  Kind kind = Kind::Atom;
  Span span;
  RegexRef regex;
  uint32_t min = 0;
  uint32_t max = Unbounded;
};

struct PatternContext {
  llvm::StringRef text;
  const Definitions& definitions;
  const FlexOptions& options;
  Diagnostics& diagnostics;
  /// The bytes that definitions may still expand to, in the whole file.
  size_t expansionBudget = 1'000'000;
};

/// Cuts up the pattern at `offset`, and moves `offset` to the blank that ends it. Gives nothing
/// after an error.
std::optional<std::vector<PatternToken>> tokenizePattern(PatternContext& context, size_t& offset);

/// Sets the pattern of `rule`, which has its span. False after an error.
bool parsePattern(PatternContext& context, llvm::ArrayRef<PatternToken> tokens, FlexRule& rule);

/// The size of the blank that begins `text`, or 0. A non-breaking space is one, and a newline not.
size_t blankSize(llvm::StringRef text);
/// The name of a definition or start condition that begins `text`; it may be empty.
llvm::StringRef leadingName(llvm::StringRef text);

} // namespace anoa::flex
