// From the top of a parser's stack to the shortest whole input around it.
#pragma once

#include "Derivation.h"

namespace anoa {

/// What is known of a stack: some symbols, on top of any one of some states.
struct PartialStack {
  std::vector<LrStateId> bottoms;
  std::vector<Symbol> symbols;
};

/// How the parser is to go on from the top of the stack.
struct Continuation {
  /// None for whichever kernel item is shortest.
  StateId item;
  /// The arc of `item` to take; or, if `ends`, its exit; or else either.
  const Arc* arc = nullptr;
  bool ends = false;
  /// The next token, if it matters.
  TokenId next;
};

struct Completion {
  /// The symbols that go under the stack.
  std::vector<Symbol> under;
  /// What the parser does from the top of the stack on.
  DerivationSteps steps;
  /// The step that ends the rule of the continuation's item.
  size_t focus = 0;
};

class Completer {
public:
  Completer(const SyntaxAnalysis& syntax, const Backlinks& links, ShortestTexts& texts);

  /// Nothing if no input has that stack and continuation.
  std::optional<Completion> complete(const PartialStack& stack, const Continuation& continuation,
                                     Budget& budget);

private:
  class Search;

  const SyntaxAnalysis& syntax;
  const Backlinks& links;
  ShortestTexts& texts;
  /// For each item of each state, the shortest text before it plus that after its rule.
  IdVector<LrStateId, std::vector<Length>> around;
};

} // namespace anoa
