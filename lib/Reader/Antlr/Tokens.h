// The scanner of an ANTLR grammar, and the tokens that its parser rules can name.
#pragma once

#include "Patterns.h"

#include <map>

namespace anoa::antlr {

class TokenTable {
public:
  /// Gives `grammar` its modes, patterns and fragments, and the tokens that they make.
  TokenTable(const File& file, Grammar& grammar, Diagnostics& diagnostics);

  /// The token of a Name or a Literal in a parser rule. One that no pattern makes is added.
  TokenId tokenOf(const Element& element);

private:
  struct Candidate {
    WrittenPattern written;
    /// Null for a literal that only parser rules have.
    const LexerRule* rule = nullptr;
    /// Of its token; empty for text to skip.
    std::string name;
    bool isHidden = false;
  };

  void addModes();
  ModeId modeOf(const Name& name);
  void findAliases();
  void addOwnLiterals();
  void applyCommands(Candidate& candidate);
  std::string typeOf(const Name& name);
  bool isDefaultChannel(const Name& channel);
  void settleTies();
  void warnOfHidden(const Candidate& hidden, const Candidate* winner);
  void addPatterns();
  TokenId named(llvm::StringRef name, Span span);
  void warnOfNoPattern(llvm::StringRef name, Span span);

  const File& file;
  Grammar& grammar;
  Diagnostics& diagnostics;
  LexerRules rules;
  /// In the order in which they win ties.
  std::vector<Candidate> candidates;
  llvm::StringMap<ModeId> modes;
  llvm::StringMap<TokenId> tokens;
  llvm::StringSet<> declaredNames;
  /// The name of the token that a literal in a parser rule stands for.
  llvm::StringMap<std::string> aliases;
};

} // namespace anoa::antlr
