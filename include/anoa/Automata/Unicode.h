// Regular expressions over text: literals, case, properties and UTF-8.
#pragma once

#include "anoa/Automata/Regex.h"

#include "llvm/ADT/StringRef.h"

#include <optional>

namespace anoa {

/// What the letters of a pattern are.
struct PatternFlags {
  /// Bytes, and not code points.
  bool bytes = false;
  bool ignoreCase = false;
  /// `.` matches a line end too.
  bool dotTakesAll = false;
  /// `^` and `$` are the start and the end of a line, and not characters.
  bool hasLineAnchors = false;
  /// Where a lazy repetition ends depends on the order of alternatives.
  bool isOrdered = false;
  /// A group may have `\z`, since the caller hands the result to makeRecursive.
  bool mayCall = false;
  /// It stands for a set of words, and not for a way to scan, so nothing in it is lazy.
  bool isLanguage = false;
};

/// Matches `text`: its bytes, or else the code points of its UTF-8.
RegexRef literalRegex(llvm::StringRef text, PatternFlags flags, Span span = {});

/// Makes `regex` ignore case, by Unicode's simple folding. An ASCII letter pairs only with an ASCII
/// letter, so `k` does not match the Kelvin sign. Among bytes, only ASCII letters have a case.
RegexRef foldCase(const RegexRef& regex, bool bytes);

struct UnicodeProperty {
  LetterSet letters;
  /// Its members of several code points, in UTF-8. Some properties of emoji have them.
  std::vector<std::string> strings;
};

/// The members of a property as ICU spells it: `L`, `Greek`, `XID_Start`, `Script=Han`.
std::optional<UnicodeProperty> unicodeProperty(llvm::StringRef name);

/// Turns a regex over code points into one over the bytes of their UTF-8. It matches no surrogate
/// and no overlong form.
RegexRef toUtf8(const RegexRef& regex);

/// Takes one character off the front of `text`. Invalid UTF-8 gives nothing, and loses one byte.
std::optional<uint32_t> takeCodePoint(llvm::StringRef& text);
std::string encodeUtf8(uint32_t codePoint);

} // namespace anoa
