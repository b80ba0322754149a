// What the parser does in each state, in Bison's numbers and with Bison's default reductions. The
// defaults decide when `yylex` is called and which actions run before an error is found.
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/StandIns/Bison/Settings.h"
#include "anoa/Tables/RowPacker.h"

namespace anoa::bison {

struct Decisions {
  struct State {
    /// By token: above 0 a shift to that state, below 0 a reduction by that rule, 0 an error.
    /// If there are none, the state does not look at the next token.
    SparseRow actions;
    /// For all other tokens; 0 for an error.
    unsigned defaultRule = 0;
    /// The symbol on which the state is entered.
    BisonSymbolId symbol = BisonEnd;
    /// Its reductions depend on the lookahead.
    bool needsLookahead = false;
  };
  struct Gotos {
    /// By state.
    SparseRow targets;
    /// For all other states; 0 if the nonterminal is never reached.
    unsigned defaultTarget = 0;
  };

  std::vector<State> states;
  /// For each nonterminal, from `$accept` on.
  std::vector<Gotos> gotos;
  /// The state that accepts. If precedence has cut it off, a number that no state has.
  unsigned finalState = 0;
  /// By rule: whether any state reduces by it.
  std::vector<bool> isReduced;
};

Decisions decide(const BisonFile& file, const SyntaxAnalysis& syntax, Settings::Defaults defaults);

/// Bison's number of the rule.
unsigned ruleOf(const Net& net, const LrReduction& reduction);

/// Everything that the parser and the reports are written from.
struct Job {
  const Sources& source;
  const BisonFile& file;
  const Settings& settings;
  const SyntaxAnalysis& syntax;
  const Decisions& decisions;
};

/// Holds each rule to the `%expect` and `%expect-rr` inside it.
void checkRuleExpectations(const Job& job, Diagnostics& diagnostics);

} // namespace anoa::bison
