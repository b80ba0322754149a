// Two parsers that part at a conflict and are then fed the same symbols. If their stacks ever
// become equal again, what they have read has two trees.
//
// Both are the LR automaton with its conflicts open, so a state stands for every way to expand what
// comes next, and a rule can be read as one symbol. Their stacks rest on a shared bottom that is
// known only as a set of states; a reduction that reaches below it adds a symbol under both stacks.
#pragma once

#include "Completion.h"

#include <array>
#include <memory>

namespace anoa {

/// Two actions of one state on one token.
struct Contest {
  LrStateId state;
  TokenId token;
  /// The item whose rule each side ends. None, for the first side only, is the shift.
  std::array<StateId, 2> items;
};

struct PairRun {
  /// The symbols that were found to lie under the conflict.
  std::vector<Symbol> prefix;
  /// What each side has done since, and where that leaves it. Both have the same bottoms.
  std::array<DerivationSteps, 2> steps;
  std::array<PartialStack, 2> stacks;
  /// The contest's token, if it has yet to be read.
  TokenId unread;
};

class PairSearch {
public:
  /// Whether the parsers may also make the reductions that precedence has ruled out.
  enum class Reductions { Settled, All };

  PairSearch(const SyntaxAnalysis& syntax, const Backlinks& links, ShortestTexts& texts,
             Reductions reductions);
  ~PairSearch();

  struct Result {
    std::optional<PairRun> run;
    /// There is no such run, whatever the budget.
    bool isExhausted = false;
  };
  using Accept = llvm::function_ref<bool(const PairRun&)>;

  /// A short run to equal stacks, which `accept` agrees to.
  Result findMerge(const Contest& contest, Budget& budget, Accept accept);
  /// The same for a run in which both sides read `tokens` tokens.
  Result findShared(const Contest& contest, unsigned tokens, Budget& budget, Accept accept);

private:
  class Tables;
  class Search;

  std::unique_ptr<Tables> tables;
};

} // namespace anoa
