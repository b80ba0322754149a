// All that is known of a grammar's syntax, from which code generation and conflict reports start.
#pragma once

#include "anoa/Analysis/Descent.h"

namespace anoa {

enum class ParserKind { Auto, Ell, Elr, Lalr, Earley };

struct SyntaxAnalysis {
  /// The refined net.
  Net net;
  Guides guides;
  /// How `automaton` was built.
  LrOptions lrOptions;
  LrAutomaton automaton;
  /// By the dialect's way of counting.
  ConflictTotals totals;
  /// Those that `%lookahead` is not for.
  ConflictTotals totalsLeft;
  /// Whether `totalsLeft` are what `%expect` says, or else zero.
  bool conflictsAreExpected = false;
  std::vector<CallCycle> circularDerivations;

  /// Looked for only if Ell was requested, or Auto for a .anoa file.
  std::optional<DescentPlan> descent;
  std::vector<EllConflict> descentConflicts;

  /// Whether the requested parser can be generated. If not, explainConflicts adds an error.
  bool acceptable = false;
};

/// What `%expect` says, and in a GLR parser `%expect-rr`.
ConflictTotals expectedConflicts(const Grammar& grammar);

/// The automaton is LALR if that is requested. Otherwise it is IELR, except that a Bison file gets
/// what its `lr.type` says (by default LALR) unless Elr is requested. Gives nothing after an error,
/// which a conflict is not yet. `budget` is for buildLr.
std::optional<SyntaxAnalysis> analyzeSyntax(const Grammar& grammar, ParserKind requested,
                                            Diagnostics& diagnostics, Budget* budget = nullptr);

/// The classes of the bare net, before precedence or any rewriting.
struct SyntaxClass {
  bool ell1 = false;
  bool elr1 = false;
};

/// Gives nothing after an error.
std::optional<SyntaxClass> classifySyntax(const Grammar& grammar, Diagnostics& diagnostics);

} // namespace anoa
