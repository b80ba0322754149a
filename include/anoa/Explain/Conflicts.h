// From the conflicts of an automaton to reports that say why: one for each cause, with an example,
// both readings, and a remedy that has been tried.
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

#include <array>
#include <functional>

namespace anoa {

struct ScannerDfa;

struct ExplainOptions {
  static constexpr size_t DefaultSteps = 2000000;

  /// Bounds all searching, so that the reports are the same on every machine.
  size_t steps = DefaultSteps;
  /// Of the reports on conflicts that the grammar does not expect.
  Severity severity = Severity::error;
  /// Also explains the conflicts that `%expect` or Earley's method allows, and the ambiguities
  /// that `%lookahead` decides, as notes.
  bool explainAccepted = false;
  /// Called now and then with the steps taken so far.
  std::function<void(size_t)> progress;
  /// The grammar's, if it has been built. It gives the texts of the examples.
  const ScannerDfa* scanner = nullptr;
};

/// How far a parser with `%lookahead` may have to read at a conflict. The greater is the worse.
struct LookaheadCost {
  enum class Kind {
    /// The next token decides, by the order of readings.
    Nothing,
    Tokens,
    /// Some tokens, where a pair of brackets and all between them counts as one.
    Brackets,
    /// No bound is known.
    More
  };

  Kind kind = Kind::Nothing;
  /// For Tokens; that of the conflict included.
  unsigned tokens = 0;

  friend auto operator<=>(LookaheadCost, LookaheadCost) = default;
};

/// The conflicts that are left to `%lookahead`, counted as in the totals.
struct LookaheadTally {
  /// By LookaheadCost::Kind. Each conflict is in one.
  std::array<unsigned, 4> byCost = {};
  unsigned mostTokens = 0;
  /// Those that are proved ambiguous; those that only `%operators` ranks; and those of which
  /// nothing is proved. The rest have one reading.
  unsigned ambiguities = 0;
  unsigned operators = 0;
  unsigned unknown = 0;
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
  /// The entry rule that it is for, if there is one.
  RuleId entry;
  /// Both readings, or none; and then the parser's own, if that is a third.
  std::vector<ExampleTree> trees;
  /// It is left to `%lookahead`.
  bool isOpen = false;
  /// What `%lookahead` costs here, if the conflict is left to it or the report offers it.
  std::optional<LookaheadCost> cost;
  /// Of an ambiguity: the tree that the parser then takes, from 0. It is 2 for a third.
  std::optional<unsigned> taken;
  /// A sentence that the remedy loses.
  std::optional<std::vector<TokenId>> lost;
  /// The index of its message among the diagnostics.
  size_t message = 0;
};

struct ExplainedConflicts {
  std::vector<ConflictReport> reports;
  /// There if accepted conflicts are explained, and `%lookahead` has some and leaves no error.
  std::optional<LookaheadTally> lookahead;
};

/// Adds a message for each cause of conflict, the most important first, and for each circular
/// derivation. At least one has `options.severity` unless `syntax.acceptable`. A message that
/// shows a remedy also has it as a Fix, unless applying it would lose or change an action.
ExplainedConflicts explainConflicts(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                    ParserKind requested, const ExplainOptions& options,
                                    const Sources& source, Diagnostics& diagnostics);

/// Warns of each rule or alternative that the settled conflicts leave no way to reduce.
void warnOfUnreducedRules(const Grammar& grammar, const SyntaxAnalysis& syntax,
                          Diagnostics& diagnostics);

/// Warns of each precedence declaration that settles no conflict.
void warnOfIdlePrecedence(const Grammar& grammar, const SyntaxAnalysis& syntax,
                          Diagnostics& diagnostics);

} // namespace anoa
