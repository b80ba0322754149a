// Whole inputs that run into a conflict, one for each way out of it.
#pragma once

#include "PairSearch.h"

namespace anoa {

struct Example {
  std::array<Reading, 2> readings;
  /// The smallest subtree of each reading that shows the point.
  std::array<size_t, 2> roots = {};
};

class Examples {
public:
  Examples(const SyntaxAnalysis& syntax, const Backlinks& links, ShortestTexts& texts,
           size_t steps);

  /// Two trees of one input, or nothing if no input has the run's stack. `tail` is read between
  /// the contest's state and its decision, as in a convergence.
  std::optional<Example> ofMerge(const PairRun& run, const DerivationSteps& tail, Budget& budget);
  /// Inputs that are the same as far as `run` goes, and show `tokens` tokens after the decision.
  std::optional<Example> ofShared(const PairRun& run, const DerivationSteps& tail, unsigned tokens);
  /// Inputs that may have nothing in common but the contest's state and token.
  std::optional<Example> ofEachSide(const Contest& contest, const DerivationSteps& tail);
  /// The shortest input around the first side of `run`.
  std::optional<Reading> ofFirstSide(const PairRun& run, const DerivationSteps& tail,
                                     Budget& budget);
  /// Two trees that part at the contest, if the input of `reading` has them.
  std::optional<Example> ofInput(const Reading& reading, const Contest& contest,
                                 const DerivationSteps& tail, Budget& budget) const;
  /// For a descent parser at `item`, after it has read `symbols` from there.
  std::optional<Example> ofChoices(StateId item, const std::vector<Symbol>& symbols,
                                   const std::array<Continuation, 2>& choices, unsigned tokens);
  std::optional<Reading> ofCall(Call call, TokenId next);

  /// For spelling and drawing it.
  void chargeForShowing(const Reading& reading);

  /// One example takes about linear time, but there may be very many. None is begun once this is
  /// spent.
  Budget effort;

private:
  std::optional<Completion> complete(const PartialStack& stack, const Continuation& continuation);
  /// `stack` in the very context that `completion` has chosen.
  PartialStack within(const Completion& completion, const PartialStack& stack) const;
  std::vector<LrStateId> statesHolding(StateId item);

  const SyntaxAnalysis& syntax;
  const ShortestTexts& texts;
  Completer completer;
};

} // namespace anoa
