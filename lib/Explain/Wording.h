// How reports name the things of a grammar, and draw its trees.
#pragma once

#include "Examples.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Support/Sources.h"

namespace anoa {

/// `a, b and c`, or of a long list `a, b, c, d, e and 7 more`.
std::string listWords(llvm::ArrayRef<std::string> words);
std::string listTokens(const Grammar& grammar, llvm::ArrayRef<TokenId> tokens);
std::vector<TokenId> tokenVector(const TokenSet& tokens);
/// `two tokens`, or `5 tokens`.
std::string countTokens(unsigned count);
/// `the first`, `the second`, or for none `a third`.
const char* nameOfSide(std::optional<unsigned> side);

class Wording {
public:
  /// Without `scanner`, it builds the grammar's own.
  Wording(const Grammar& grammar, const Sources& source, const ShortestTexts& texts,
          const ScannerDfa* scanner);

  /// As in a sentence: `expr`, `the mid-rule action on line 7`, `the end of the input`.
  std::string name(Symbol symbol) const;
  /// As in a rule: `expr`, `{action on line 7}`, `$end`.
  std::string label(Symbol symbol) const;
  const Sources& sources() const { return source; }
  unsigned line(Span span) const { return source.line(span.begin); }
  llvm::StringRef text(Span span) const {
    return llvm::StringRef(source.text()).slice(span.begin, span.end);
  }

  /// Both readings of an example under their headings, and the input of each, or their one input:
  ///
  ///   if it reduces:
  ///       e '+' e • '+' e
  ///       └─ e ─┘
  ///       └───── e ─────┘
  std::string show(const Example& example, const std::array<std::string, 2>& headings,
                   bool hasOneInput) const;
  std::string show(const Reading& reading, size_t root) const;
  /// The text of the whole input, with its point of decision.
  std::string input(const Reading& reading, bool marksDecision = true) const;

private:
  std::string draw(const Reading& reading, size_t root, bool abridges) const;
  bool isTooWide(const Reading& reading, size_t root) const;
  std::string textOf(TokenId token) const;

  const Grammar& grammar;
  const Sources& source;
  const ShortestTexts& texts;
  IdVector<TokenId, std::optional<std::string>> samples;
};

std::string listRules(const Wording& wording, llvm::ArrayRef<RuleId> rules);

} // namespace anoa
