// An ANTLR 4 file after parsing. Target code is already dropped, and no name is resolved.
#pragma once

#include "anoa/Automata/Regex.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

#include <optional>

namespace anoa::antlr {

struct Name {
  std::string text;
  Span span;

  explicit operator bool() const { return !text.empty(); }
  /// A token's name begins with a capital.
  bool isOfToken() const;
};

struct CharacterSet {
  LetterSet letters;
  /// As a pattern writes them: `\p{L}`.
  std::vector<std::string> properties;
};

/// A node of a right side, of a parser rule or of a lexer rule.
struct Element {
  enum class Kind {
    Name,
    Literal,
    /// `[a-z]` or `'a'..'z'`.
    Set,
    /// `.`
    Any,
    /// `~`, with one child.
    Not,
    Sequence,
    /// Its children are Sequences.
    Choice,
    Repeat
  };

  Kind kind = Kind::Sequence;
  Span span;
  /// A name, or the UTF-8 of a literal.
  std::string text;
  CharacterSet set;
  std::vector<Element> children;
  uint32_t min = 0;
  uint32_t max = Unbounded;
  bool isLazy = false;
  /// `x=` or `x+=`. On an alternative of a rule, `#Name`.
  Name label;
  /// `<assoc=right>` on an alternative.
  bool groupsRight = false;

  bool is(Kind other) const { return kind == other; }
  bool isName(llvm::StringRef name) const { return kind == Kind::Name && text == name; }
  /// Without the brackets that hold only it.
  const Element& bare() const;

  /// Calls `visit` on this and all below it.
  template <class Visit> void forEach(const Visit& visit) const {
    visit(*this);
    for (const Element& child : children)
      child.forEach(visit);
  }
};

/// What follows `->`: `skip`, `pushMode(X)`.
struct Command {
  Name name;
  Name argument;
};

struct Definition {
  Name name;
  bool isFragment = false;
  /// The rule's own `caseInsensitive`.
  std::optional<bool> ignoresCase;
  /// None in the default mode.
  Name mode;
  /// A Choice.
  Element body;
  std::vector<Command> commands;
};

struct File {
  enum class Kind { Combined, Lexer, Parser };

  Kind kind = Kind::Combined;
  Name name;
  /// `tokenVocab`.
  Name lexer;
  bool ignoresCase = false;
  std::vector<Name> imports;
  std::vector<Name> tokens;
  std::vector<Name> channels;
  std::vector<Name> modes;
  std::vector<Definition> definitions;
};

/// Goes on after an error, and then gives nothing.
std::optional<File> parseFile(const Sources& sources, FileId file, Diagnostics& diagnostics);

} // namespace anoa::antlr
