// The tokens of a spec and their patterns: the declared ones, then the literals that rules use.
#pragma once

#include "../Fragments.h"
#include "SyntaxTree.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringMap.h"

#include <map>

namespace anoa::spec {

/// Looks for `wrong` among the keys of `names`. A search takes as long as there are names, so there
/// is none for a message that will not be shown.
template <class Value>
Speller spellAmong(const llvm::StringMap<Value>& names, llvm::StringRef wrong,
                   const Diagnostics& diagnostics) {
  Speller speller(wrong);
  if (diagnostics.errorCount() > limits::Errors)
    return speller;
  auto keys = llvm::to_vector(names.keys());
  llvm::sort(keys);
  for (llvm::StringRef name : keys)
    speller.consider(name);
  return speller;
}

class Vocabulary {
public:
  /// Declares `$end` and `error`.
  Vocabulary(Grammar& grammar, Diagnostics& diagnostics);

  /// It must come before all other declarations.
  void declareLayout(llvm::ArrayRef<Word> names);
  void declare(llvm::ArrayRef<LexicalDeclaration> declarations);
  /// The token of that name, made with no pattern if it is new.
  TokenId named(const Word& name);
  /// The token that a literal stands for, made if it is new. It is matched in the input only once a
  /// rule uses it. None after an error.
  TokenId literal(const Word& word, bool isInRule);
  /// Adds the rule for blanks if there is no %skip, or %layout. It must be the last pattern.
  void finish();

  const llvm::StringMap<TokenId>& names() const { return tokensByName; }

private:
  /// The text, folded if case is ignored.
  using LiteralKey = std::pair<std::string, bool>;

  std::optional<std::string> textOf(const Word& literal);
  LiteralKey keyOf(const std::string& text, bool ignoresCase) const;
  PatternSource sourceOf(const Word& pattern) const;
  RegexRef regexOf(const Word& literal, const std::optional<std::string>& text) const;
  void reportUndefinedFragment(llvm::StringRef name, Span span);
  void declareFragment(const LexicalDeclaration& declaration);
  void describe(TokenId token, const Word& description);
  ModeId findMode(const Word& name);
  void addPattern(TokenId token, const LexicalDeclaration& declaration);
  void finishLayout();
  TokenId chooseDeclared(const Word& word, llvm::ArrayRef<PatternId> candidates);

  Grammar& grammar;
  Diagnostics& diagnostics;
  llvm::StringMap<TokenId> tokensByName;
  llvm::StringMap<TokenId> tokensByDescription;
  llvm::StringMap<ModeId> modes;
  llvm::StringMap<Span> fragmentNames;
  FragmentTable fragments;
  std::map<LiteralKey, std::vector<PatternId>> declaredLiterals;
  std::map<LiteralKey, TokenId> literalTokens;
  llvm::DenseSet<TokenId> tokensWithPatterns;
  bool hasSkip = false;
};

} // namespace anoa::spec
