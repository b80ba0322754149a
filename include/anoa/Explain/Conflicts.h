// From the conflicts of an automaton to reports that say why: one for each cause, with an example,
// both readings, and a remedy that has been tried.
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

#include <functional>

namespace anoa {

struct ExplainOptions {
  static constexpr size_t DefaultSteps = 2000000;

  /// Bounds all searching, so that the reports are the same on every machine.
  size_t steps = DefaultSteps;
  /// Of the reports on conflicts that the grammar does not expect.
  Severity severity = Severity::error;
  /// Also explains the conflicts that `%expect` or Earley's method allows, as notes.
  bool explainAccepted = false;
  /// Called now and then with the steps taken so far.
  std::function<void(size_t)> progress;
};

/// One reading of an example, for drawing: the smallest tree that shows the point.
struct ExampleTree {
  struct Node {
    std::string label;
    bool isToken = false;
    /// How many trees before it are its children; none for a leaf.
    std::optional<uint32_t> children;
    /// The parser decides just before this leaf.
    bool followsDecision = false;
    /// The node that the decision makes or goes on with.
    bool isFocus = false;
  };

  /// Such as `if it shifts`.
  std::string heading;
  /// In postfix order.
  std::vector<Node> nodes;
  /// A whole input that is read this way, with • at the decision.
  std::string input;
};

struct ConflictReport {
  enum class Kind { ShiftReduce, ReduceReduce, Convergence, Guide, LeftRecursion };
  enum class Cause {
    /// `sentence` has two trees.
    Ambiguity,
    /// A further token decides.
    Lookahead,
    /// Only LALR has the conflict.
    Merging,
    Unknown
  };

  Kind kind = Kind::ShiftReduce;
  Cause cause = Cause::Unknown;
  /// The token of the example, and all those on which the cause makes a conflict.
  TokenId token;
  std::vector<TokenId> tokens;
  /// How many of the totals it stands for.
  unsigned count = 0;
  /// The competing places.
  std::vector<Span> locations;
  /// A whole input that runs into the conflict.
  std::vector<TokenId> sentence;
  /// Both readings, or none.
  std::vector<ExampleTree> trees;
  /// The index of its message among the diagnostics.
  size_t message = 0;
};

/// Adds a message for each cause of conflict, the most important first, and for each circular
/// derivation. At least one has `options.severity` unless `syntax.acceptable`. A message that
/// shows a remedy also has it as a Fix, unless applying it would lose or change an action.
std::vector<ConflictReport> explainConflicts(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                             ParserKind requested, const ExplainOptions& options,
                                             const Sources& source, Diagnostics& diagnostics);

/// Warns of each rule or alternative that the settled conflicts leave no way to reduce.
void warnOfUnreducedRules(const Grammar& grammar, const SyntaxAnalysis& syntax,
                          Diagnostics& diagnostics);

/// Warns of each precedence declaration that settles no conflict.
void warnOfIdlePrecedence(const Grammar& grammar, const SyntaxAnalysis& syntax,
                          Diagnostics& diagnostics);

} // namespace anoa
