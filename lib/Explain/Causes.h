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
  PairSearch search;
  /// The steps are shared out between proving causes and trying remedies.
  Budget proofs;
  Budget trials;
  /// For parsing the examples of the reports, and for finding what their remedies lose.
  Budget replays;
  Budget losses;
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
  /// Which of the conflicts in the totals it is. Several findings may be one, and one of them has
  /// its weight.
  unsigned unit = 0;
  unsigned weight = 0;
  /// It is left to `%lookahead`; the parser reads on there; `%operators` settles it.
  bool isOpen = false;
  bool readsOn = false;
  bool isRanked = false;

  ConflictReport::Cause cause = ConflictReport::Cause::Unknown;
  /// The proof of an ambiguity is one of these. Another finding may have its example too.
  std::shared_ptr<const PairRun> merge;
  std::shared_ptr<const Example> example;
  bool wasParsedAgain = false;
  /// Precedence rules out one of its trees further on.
  bool defiesPrecedence = false;
  /// How many tokens are enough, if lookahead is the cause and there is a bound.
  std::optional<unsigned> lookahead;
  /// There is none, but there would be if bracketed stretches counted as tokens.
  bool isBracketed = false;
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

struct FoundCauses {
  /// The most important first. Each counts at least one conflict. Of those that are left to
  /// `%lookahead`, only ambiguities have a group, and they come last.
  std::vector<CauseGroup> groups;
  std::optional<LookaheadTally> lookahead;
};

FoundCauses findCauses(Investigation& investigation, bool includesOpen);

} // namespace anoa
