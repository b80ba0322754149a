// A language, one length at a time.
//
// The words of one length are kept as a trie whose equal subtries are shared: a minimal acyclic
// automaton. So millions of sentences take little room, and two sets are equal exactly when they
// are the same node.
#pragma once

#include "anoa/Analysis/ShortestSentences.h"

#include "llvm/ADT/DenseMap.h"

namespace anoa::course {

using SliceId = Id<struct SliceTag>;
using Letters = std::vector<uint32_t>;

class Slices {
public:
  static constexpr SliceId Nothing{0};
  static constexpr SliceId EmptyWord{1};
  /// Sorted by letter, and never to Nothing.
  using Branches = std::vector<std::pair<uint32_t, SliceId>>;

  SliceId make(Branches branches);
  /// Their words must have one length.
  SliceId unite(SliceId a, SliceId b);
  SliceId concatenate(SliceId front, SliceId back);

  /// In the order of their letters, until `words` has `limit` in all.
  void list(SliceId slice, size_t limit, std::vector<Letters>& words, Letters prefix = {}) const;
  /// The first word that only one of two different slices has, and whether that is `a`.
  std::pair<Letters, bool> difference(SliceId a, SliceId b) const;

  /// Once this is true, the results above mean nothing.
  bool isExhausted() const { return steps > MostSteps; }
  void spend(size_t count) { steps += count; }

private:
  static constexpr size_t MostSteps = 60000000;
  /// What a new node or a remembered result costs, so that the bound holds for memory too.
  static constexpr size_t EntrySteps = 20;

  SliceId follow(SliceId slice, uint32_t letter) const;

  IdVector<SliceId, Branches> nodes = IdVector<SliceId, Branches>(2);
  llvm::DenseMap<llvm::ArrayRef<std::pair<uint32_t, SliceId>>, SliceId> known;
  llvm::DenseMap<std::pair<SliceId, SliceId>, SliceId> unions, products;
  size_t steps = 0;
};

/// Gives the sentences of 0, 1, 2… tokens. A state's words are worked out only as far as they fit
/// into a sentence of that length.
class Slicer {
public:
  Slicer(const Net& net, RuleId entry, IdVector<TokenId, uint32_t> letters, Slices& slices);
  SliceId next();
  Length shortest() const { return ways.from(root); }

private:
  SliceId at(StateId state, size_t length) const;
  SliceId evaluate(StateId state, size_t length);

  const Net& net;
  StateId root;
  IdVector<TokenId, uint32_t> letters;
  Slices& slices;
  ShortestSentences ways;
  /// The fewest tokens that a sentence has before the state and after the end of its machine.
  IdVector<StateId, Length> around;
  /// The words from each state to the end of its machine, by length, starting at the shortest.
  IdVector<StateId, std::vector<SliceId>> words;
  size_t total = 0;
};

} // namespace anoa::course
