// A spec after parsing and before its names are resolved. Declarations may stand anywhere, so
// nothing can be looked up until the whole file has been seen.
#pragma once

#include "../Files.h"
#include "Lexer.h"
#include "anoa/Grammar/Grammar.h"

#include "llvm/ADT/StringSet.h"

namespace anoa::spec {

/// What follows the `=` of a token or a fragment, `%skip`, `%comment` or `%more`.
struct PatternSyntax {
  /// A Pattern or a Literal.
  Word source;
  /// Each with the name of its mode, if it has one.
  std::vector<std::pair<Pattern::Switch, Word>> modeChanges;
  std::optional<Code> action;
};

struct LexicalDeclaration {
  enum class Kind { Token, Skip, Comment, More, Fragment };

  Kind kind = Kind::Token;
  Word name;
  std::optional<Word> description;
  std::optional<PatternSyntax> pattern;
  std::vector<ModeId> modes{MainMode};
};

struct PrecedenceDeclaration {
  Associativity associativity = Associativity::None;
  std::vector<Word> tokens;
};

struct AttributeDeclaration {
  bool isInherited = false;
  Code type;
  std::vector<Word> names;
  std::vector<Word> rules;
};

struct RuleDefinition {
  Word name;
  /// Sequences.
  std::vector<ExprId> alternatives;
  std::optional<DrawnMachine> drawn;
  bool isIncluded = false;
};

/// The name or literal of a Symbol, Prec or OutputText expression.
struct Reference {
  ExprId expr;
  Word word;
};

struct SyntaxTree {
  /// All that needs no lookup: expressions, modes, parameters, code and flags.
  Grammar grammar;

  /// The three names after `%layout`, or none.
  std::vector<Word> layout;
  std::vector<LexicalDeclaration> lexical;
  std::vector<PrecedenceDeclaration> precedences;
  std::vector<AttributeDeclaration> attributes;
  std::vector<RuleDefinition> rules;
  std::vector<Word> entries;
  /// The names after `%lookahead`, and whether one has none.
  std::vector<Word> lookaheadRules;
  bool looksAheadEverywhere = false;
  /// The names, literals and `*` after `%soft`.
  std::vector<Word> softTokens;
  /// The names after `%operators`, and each `%right` with the alternative that it ends.
  std::vector<Word> operatorRules;
  std::vector<Reference> rightMarks;
  std::vector<Reference> references;
  /// Names passed over after a syntax error. They may have been declarations.
  llvm::StringSet<> skippedNames;
};

/// Reads the main file and those that it includes. Goes on after an error, and keeps what it
/// understood. Gives nothing if some text was not read, since that could define any name.
std::optional<SyntaxTree> parseSyntax(GrammarFiles& files, Diagnostics& diagnostics);

/// The grammar is sound only if neither this nor an earlier step reported an error.
Grammar resolveNames(SyntaxTree syntax, Diagnostics& diagnostics);

} // namespace anoa::spec
