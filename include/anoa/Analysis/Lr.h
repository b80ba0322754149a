// The one LR engine: a shift-reduce automaton on a machine net. An item is a machine state.
//
// It builds the LR(0) states, splits them as far as the method asks, finds the lookaheads (after
// DeRemer and Pennello), and lets precedence settle what it can.
#pragma once

#include "anoa/Analysis/Choice.h"
#include "anoa/Grammar/Net.h"
#include "anoa/Support/Budget.h"

namespace anoa {

using LrStateId = Id<struct LrStateTag>;

enum class LrMethod {
  Lalr,
  /// LALR with just those states split that must be, so that it acts as the canonical pilot does,
  /// also under precedence (Denny and Malloy, "The IELR(1) algorithm").
  Ielr,
  Canonical
};

struct LrItem {
  StateId state;
  /// The tokens that can follow the item's rule here, before any conflict is settled.
  TokenSet lookahead;
};

struct LrTransition {
  Symbol symbol;
  LrStateId target;
};

struct LrReduction {
  /// A final machine state, and which of its exits.
  StateId item;
  unsigned exit = 0;
  /// That of the item. The state's `choice` says on which of these the parser takes it.
  TokenSet lookahead;
};

/// Items of one state that move to the same machine state on `symbol`. The lookahead at the
/// reduction tells which of them the handle came through.
struct LrConvergence {
  struct Source {
    StateId item;
    TokenSet lookahead;
  };
  Symbol symbol;
  StateId target;
  std::vector<Source> sources;
};

/// Tokens on which the order of readings, and not the automaton, picks the move.
struct OpenChoice {
  TokenSet tokens;
  /// Those that the best reading may make.
  llvm::SmallVector<Move, 2> moves;
  /// There are several, or the one is a reduction whose handle may begin in several places.
  bool looksAhead = false;
};

struct LrState {
  /// Sorted. The closure adds the initial states of the machines that these call.
  std::vector<StateId> kernel;
  /// The kernel, and then the closure, also sorted.
  std::vector<LrItem> items;
  /// Sorted by symbol, without the shifts that precedence removed.
  std::vector<LrTransition> transitions;
  /// One for each exit of each item, by the exit's tag and then by item. That of a start machine
  /// accepts, and has no lookahead.
  std::vector<LrReduction> reductions;
  std::vector<LrConvergence> convergences;
  /// Among the shift, the reductions and an error. It is settled.
  Choice choice;
  /// Only under `%lookahead`. See OpenChoices.h.
  std::vector<OpenChoice> open;

  /// None if there is no such transition.
  LrStateId next(Symbol symbol) const;
  /// Null if the state does not hold that item.
  const LrItem* find(StateId item) const;
};

/// A conflict that precedence leaves. The automaton settles it as Bison does: for the shift, or
/// else for the earliest reduction. A shift against two reductions is one conflict of each kind.
struct LrConflict {
  enum class Kind { ShiftReduce, ReduceReduce, Convergence };

  Kind kind = Kind::ShiftReduce;
  LrStateId state;
  TokenId token;
  /// Indices into the state's `reductions`; for a convergence, one index into `convergences`.
  llvm::SmallVector<unsigned, 2> choices;
  /// `%lookahead` is for this one.
  bool isOpen = false;
};

/// A shift-reduce conflict that precedence settled.
struct LrResolution {
  enum class Outcome { Shift, Reduce, Error };

  LrStateId state;
  TokenId token;
  unsigned reduction = 0;
  Outcome outcome = Outcome::Shift;
};

/// Nothing if precedence leaves the choice between a reduction and the shift of a token open.
std::optional<LrResolution::Outcome> comparePrecedence(Precedence reduction, Precedence token);

struct LrAutomaton {
  /// Numbered as Bison numbers them, the state after `$end` included.
  IdVector<LrStateId, LrState> states;
  /// For each of the net's start machines.
  std::vector<LrStateId> initials;
  std::vector<LrConflict> conflicts;
  std::vector<LrResolution> resolutions;
  /// What it took to build.
  size_t steps = 0;
};

struct LrOptions {
  LrMethod method = LrMethod::Ielr;
  /// Keeps the states that only a shift removed by precedence leads to.
  bool keepUnreachable = false;
  /// Bison's IELR merges states that act alike, even if that makes a reduce-reduce conflict of two
  /// shift-reduce ones. Without this, the conflicts are exactly those of the canonical pilot.
  bool mergeAsBison = false;
  /// The rules whose conflicts are left open; with none, all. The net must have dots.
  std::optional<std::vector<RuleId>> lookahead;
  /// For Ielr, where all conflicts are left open: splits a state only if precedence would otherwise
  /// lose a sentence.
  bool splitsOnlyForPrecedence = false;
};

namespace limits {
/// All the work on one automaton. An item of a state takes ten steps, and a transition one.
constexpr size_t AutomatonSteps = 100000000;
} // namespace limits

/// Why there is no automaton.
struct LrFailure {
  enum class Limit { Size, Steps };

  Limit limit = Limit::Size;
  /// The rule with the most kernel items, or the one whose conflicts took the most steps.
  RuleId culprit;
};

/// Gives nothing if the automaton passes one of its limits, or needs more than `budget` has left.
/// Its steps are charged to `budget` either way.
std::optional<LrAutomaton> buildLr(const Net& net, const LrOptions& options = {},
                                   LrFailure* failure = nullptr, Budget* budget = nullptr);

struct ConflictTotals {
  unsigned shiftReduce = 0;
  unsigned reduceReduce = 0;
  unsigned convergence = 0;

  unsigned all() const { return shiftReduce + reduceReduce + convergence; }
  friend bool operator==(ConflictTotals, ConflictTotals) = default;
};

/// What each of the automaton's conflicts adds to the totals. Bison counts each state and token,
/// with one reduce-reduce conflict for each reduction that loses. A .anoa file counts distinct
/// pairs of token and reducing rule (again those that lose), so a repeated pair weighs nothing.
std::vector<unsigned> weighConflicts(const Net& net, const LrAutomaton& automaton,
                                     Grammar::Dialect dialect);
ConflictTotals countConflicts(const Net& net, const LrAutomaton& automaton,
                              Grammar::Dialect dialect, bool countsOpen = true);

} // namespace anoa
