// Examples: syntax trees whose leaves may be rules, and the shortest texts that those stand for.
#pragma once

#include "Backlinks.h"
#include "anoa/Analysis/ShortestSentences.h"

#include <map>

namespace anoa {

/// A node of a tree in postfix order, which is the order in which a shift-reduce parser meets it.
struct DerivationStep {
  Symbol symbol;
  /// How many trees before it are its children; none for a leaf.
  std::optional<uint32_t> children;
};

using DerivationSteps = std::vector<DerivationStep>;

/// A whole input, read one way: the tree of an entry rule, and then the leaf `$end`.
struct Reading {
  DerivationSteps steps;
  /// The parser decides with this many steps behind it, all of them leaves.
  size_t decision = 0;
  /// The node that the decision makes or goes on with.
  size_t focus = 0;

  RuleId entry() const { return steps[steps.size() - 2].symbol.rule(); }
  /// For each step, where its subtree begins.
  std::vector<size_t> subtreeStarts() const;
  /// The first node at or after `last` whose subtree also holds `first`, or else the last step.
  size_t enclosing(size_t first, size_t last) const;
  /// The steps that are the children of `node`.
  std::vector<size_t> childrenOf(size_t node) const;
};

/// The shortest texts of a net, as derivations. `error` counts for many tokens, so that an example
/// holds it only if it must.
class ShortestTexts {
public:
  static constexpr size_t MostSpelled = 100000;

  explicit ShortestTexts(const Net& net);

  Length of(Symbol symbol) const { return shortest.of(symbol); }
  /// Of the rest of a machine. With `first`, of a text that begins with that token.
  Length from(StateId state, TokenId first = {});
  Length through(const Arc& arc, TokenId first = {});

  /// Appends the rest of a machine, and gives the number of trees that it makes. Rules are leaves,
  /// except on the way down to `first`.
  uint32_t append(StateId state, TokenId first, DerivationSteps& steps);
  uint32_t append(const Arc& arc, TokenId first, DerivationSteps& steps);

  /// None if the shortest text is empty.
  TokenId firstToken(Symbol symbol) const;
  /// The tokens of the leaves, without `$end`. Nothing if they are too many to be of use.
  std::optional<std::vector<TokenId>> spell(llvm::ArrayRef<DerivationStep> steps) const;

private:
  using Way = ShortestSentences::Way;
  using Ways = ShortestSentences::Ways;

  /// The reference holds until the next call.
  const Ways& waysTo(TokenId first);

  const Net& net;
  ShortestSentences shortest;
  std::map<TokenId, Ways> beginningWith;
};

} // namespace anoa
