// Lexer rules as the patterns of a spec. Each is written as text and then parsed, so the text that
// `anoa rewrite` prints is sure to mean the same.
//
//   ID : LETTER (LETTER | '_')* ;           /{LETTER}({LETTER}|_)*/
//   SELECT : S E L E C T ;                  'select'i
#pragma once

#include "Syntax.h"
#include "anoa/Grammar/Grammar.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

namespace anoa::antlr {

struct WrittenPattern {
  /// With its regex, context and spelling.
  Pattern pattern;
  /// If it is a literal: its text, and how it is written between slashes.
  std::string literal;
  std::string asPattern;
};

WrittenPattern writeLiteral(llvm::StringRef text, bool ignoresCase, Span span);

struct LexerRule {
  const Definition* definition = nullptr;
  /// As a fragment of the spec.
  std::string name;
  bool ignoresCase = false;
  /// It, or a rule that it leads to, has a lazy repetition; has a part that minds case.
  bool reachesLazy = false;
  bool reachesCase = false;
  /// Some lexer rule names it.
  bool isUsed = false;
  /// The rules that its pattern names as fragments.
  std::vector<uint32_t> uses;
  /// Between the slashes, and after them.
  std::string text;
  std::string flags;
  /// Not for a fragment.
  WrittenPattern written;
};

class LexerRules {
public:
  /// Reports undefined names, and all that is wrong within a pattern.
  LexerRules(const File& file, Diagnostics& diagnostics);

  /// Null if there is none.
  const LexerRule* find(llvm::StringRef name) const;
  /// The fragments that the patterns of `tokens` need, each after those that it uses.
  std::vector<PatternFragment> fragmentsOf(llvm::ArrayRef<const LexerRule*> tokens) const;

  std::vector<LexerRule> all;

private:
  void findReach(Diagnostics& diagnostics);
  void parseAll(Diagnostics& diagnostics);
  std::vector<const LexerRule*> usedBy(llvm::ArrayRef<const LexerRule*> tokens) const;

  llvm::StringMap<uint32_t> indices;
  /// Each rule comes after those that it leads to, unless they lead back to it.
  std::vector<uint32_t> order;
};

/// A name that a spec can hold, and that is not yet `taken`.
std::string freshName(llvm::StringRef name, llvm::StringSet<>& taken);

} // namespace anoa::antlr
