// The conflicts of an LR automaton: what can be proved of each, and which have one cause.
#pragma once

#include "Examples.h"
#include "anoa/Explain/Conflicts.h"

#include <set>

namespace anoa {

/// What stays the same of a conflict when the grammar is edited elsewhere: its kind, its token, its
/// rule, and in a Bison file where the alternative stands.
using Signature = std::tuple<int, TokenId, RuleId, size_t>;
using Signatures = std::set<Signature>;

/// What every kind of report needs for its searches.
struct Investigation {
  Investigation(const Grammar& grammar, const SyntaxAnalysis& syntax,
                const ExplainOptions& options);

  const Grammar& grammar;
  const SyntaxAnalysis& syntax;
  const ExplainOptions& options;
  Backlinks links;
  ShortestTexts texts;
  Examples examples;
  /// The steps are shared out between proving causes and trying remedies.
  Budget proofs;
  Budget trials;
  /// For each remedy offered so far, the place of its report and the conflicts that it leaves.
  std::vector<std::pair<Span, Signatures>> remedies;

  void reportProgress() const;
};

/// Two competing actions, and what is known about them. A conflict of more than two actions has a
/// finding for each that loses.
struct Finding {
  LrConflict::Kind kind = LrConflict::Kind::ShiftReduce;
  Contest contest;
  /// Of each side that is a reduction.
  std::array<const Exit*, 2> exits = {};
  /// Of a convergence: the symbol on which the items meet, and then the rest of their rule.
  DerivationSteps tail;
  /// What it adds to the totals.
  unsigned weight = 0;

  ConflictReport::Cause cause = ConflictReport::Cause::Unknown;
  /// The proof of an ambiguity.
  std::optional<PairRun> merge;
  /// Precedence rules out one of its trees further on.
  bool defiesPrecedence = false;
  /// How many tokens are enough, if lookahead is the cause and there is a bound.
  std::optional<unsigned> lookahead;
  /// The search for an ambiguity ran out of steps.
  bool wasCutShort = false;
};

struct CauseGroup {
  /// All of one kind and cause. The example is that of the first.
  std::vector<Finding> findings;
  /// An operand ends one rule and may also begin another.
  bool isOperators = false;
  /// None if precedence keeps every input from getting there.
  std::optional<Example> example;
  /// None was looked for, since those before it have taken all the steps for examples.
  bool isPastExamples = false;

  const Finding& lead() const { return findings.front(); }
  unsigned count() const;
  /// That of the example first.
  std::vector<TokenId> tokens() const;
};

/// The most important first.
std::vector<CauseGroup> findCauses(Investigation& investigation);

} // namespace anoa
