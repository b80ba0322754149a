// The blocks of a grammar, taken apart: which statement reads and writes what, and in which order
// statements and symbols can meet on a path through each rule. Every evaluation plan starts here.
//
//   sum : term ('+' t=term { $$.v += $t.v; })* ;
//
// has the occurrences $$, term, '+' and t, and these paths, with the implied copy spelt out:
//
//   0 --term--> 1    1 --'+'--> 2    2 --t--> 3    1 --[$$.v = $term.v]--> exit
//   3 --[$$.v = $term.v] [$$.v += $t.v] '+'--> ...
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"

#include <cassert>

namespace anoa {

using OccurrenceId = Id<struct OccurrenceTag>;
using VariableId = Id<struct VariableTag>;
using StatementId = Id<struct StatementTag>;

/// What `$name` means: a rule's left side, one symbol of its right side, or one symbol from each
/// alternative of a choice. An occurrence inside a loop has a new instance in each round.
struct Occurrence {
  RuleId rule;
  std::string name;
  /// Symbol expressions; none for the left side.
  llvm::SmallVector<ExprId, 1> symbols;
  /// The expression that one instance lives as long as; none for the left side.
  ExprId scope;
  /// Those that statements use, and all that must be defined.
  llvm::SmallVector<VariableId, 2> variables;

  bool isLeftSide() const { return symbols.empty(); }
};

struct Variable {
  enum class Kind {
    /// Comes from outside the rule: a child's synthesized attribute, or an inherited one of the
    /// left side. Statements may update the first, but never the second.
    Given,
    /// Is defined in the rule: a synthesized attribute of the left side, or a child's inherited
    /// one. What leaves the rule is its final value.
    Defined,
    /// The rule's own copy of an inherited attribute that it updates. It does not leave the rule.
    Local,
    /// The text that the occurrence matches, as a std::string_view into the input.
    Match,
    /// The left side's match as far as it is known: where a message without `@x` points.
    MatchSoFar
  };

  Kind kind = Kind::Given;
  OccurrenceId occurrence;
  /// None for a match.
  AttributeId attribute;
};

/// A set of indices into Statement::accesses.
using AccessMask = uint64_t;
constexpr size_t MostAccesses = 8 * sizeof(AccessMask);
constexpr AccessMask accessBit(size_t index) {
  assert(index < MostAccesses && "a statement with more accesses is an error");
  return AccessMask{1} << index;
}

/// How a statement uses one variable.
struct Access {
  VariableId variable;
  /// Needs the value from before the statement. With `writes`, this is an update.
  bool reads = false;
  bool writes = false;
  /// Assigns it only under a condition, so an earlier value may survive. Where this is the
  /// definition, the value is default-constructed first.
  bool isConditional = false;
  /// The statement's only mention of it, and one that may move it if no later read needs it.
  bool isMovable = false;

  /// Whether a value that the variable already has matters to the result.
  bool usesOldValue() const { return reads || isConditional; }
};

/// A piece of a statement's C++.
struct Fragment {
  enum class Kind {
    Code,
    /// The variable of an access.
    Value,
    /// These two enclose the right side of an unconditional `$x.a = ...`; `text` is "{" if that is
    /// a braced list.
    AssignBegin,
    AssignEnd
  };

  Kind kind = Kind::Code;
  unsigned access = 0;
  std::string text;
};

/// What a statement does beside its accesses. This limits how it may be reordered.
struct Traits {
  /// Runs once, in the order of the input.
  bool isEffect = false;
  /// Adds to the translation, in the order of the input.
  bool isOutput = false;
  /// Holds a `check`, `require` or `warning`.
  bool reports = false;
  /// Holds a `require`, and so runs before what follows it in its block, unless it reads that.
  bool guards = false;
  /// Can stop the evaluation: a `require` or an `as<T>()`.
  bool mayStop = false;
  /// Names something other than attributes and the standard library, which an effect might change.
  /// It stays in order with the effects, unless a value that it reads comes later.
  bool usesState = false;
  bool usesParameter = false;
  /// Shares state with a scanner action, so it cannot wait for a tree.
  bool feedsScanner = false;

  Traits& operator|=(const Traits& other);
  friend bool operator==(const Traits&, const Traits&) = default;
};

/// The unit of scheduling: one C++ statement, several that share a local, an output, or a copy.
struct Statement {
  RuleId rule;
  /// The Block that it stands in; none for an output or an implied copy.
  ExprId block;
  Span span;
  bool isImplied = false;
  /// Exactly `accesses[0] = accesses[1]`, between attributes of one type. A plan may share the
  /// value instead of copying it.
  bool isCopy = false;
  Traits traits;
  /// One for each variable, at most MostAccesses.
  llvm::SmallVector<Access, 4> accesses;
  /// The C++ to generate.
  std::vector<Fragment> fragments;
  /// As the user wrote it, without comments. The text of each Value is its spelling, like `$x.a`.
  std::vector<Fragment> written;
  /// Equal for statements that do the same to their accesses, whatever those are called.
  std::string shape;

  /// As written, on one line; with `names`, those stand for its accesses.
  std::string text(llvm::ArrayRef<std::string> names = {}) const;
};

/// A statement as it applies on one path.
struct PathStep {
  /// None if the step only says that `settled` now has its final value. Such a step follows
  /// each read of a final value, once no write can come in this instance of the occurrence.
  StatementId statement;
  VariableId settled;
  /// Writes that are the variable's definition: it has no value yet.
  AccessMask defines = 0;
  /// Reads with no write before them on the path. They see the variable's final value. Every
  /// other read sees the latest write, or the given value.
  AccessMask readsFinal = 0;
  /// Accesses to an occurrence whose symbol is yet to come: the next arc of that occurrence on the
  /// path. Otherwise it is the latest such arc. The left side is never ahead.
  AccessMask ahead = 0;

  friend auto operator<=>(const PathStep&, const PathStep&) = default;
};

/// Some steps, and then a symbol or the end of the rule.
struct PathArc {
  std::vector<PathStep> steps;
  /// The Symbol expression; none at the end of the rule.
  ExprId symbol;
  uint32_t target = 0;
  /// An inherited attribute of the symbol may still be written after it.
  bool inheritsLate = false;
};

/// A nondeterministic automaton whose state 0 is initial and is never entered again. Two paths
/// that match the same symbols have steps that do the same, so either may be taken.
struct RulePaths {
  std::vector<std::vector<PathArc>> states;
  OccurrenceId leftSide;
  /// Pairs of occurrences that can match the same symbol of an input, so that a parser cannot
  /// yet tell them apart: the two `A` in `A 'x' | A 'y'`.
  std::vector<std::pair<OccurrenceId, OccurrenceId>> twins;
  bool hasSteps = false;
};

struct Equations {
  IdVector<OccurrenceId, Occurrence> occurrences;
  IdVector<VariableId, Variable> variables;
  IdVector<StatementId, Statement> statements;
  IdVector<RuleId, RulePaths> paths;
  /// Of each Symbol expression.
  IdVector<ExprId, OccurrenceId> occurrenceOf;
  /// The expression that holds each expression.
  IdVector<ExprId, ExprId> parentOf;
  /// Of all the statements that can run within each rule, those of its descendants included.
  IdVector<RuleId, Traits> traitsWithin;
  /// Of all statements.
  Traits traits;

  /// None if nothing uses it. A Local is never the answer.
  VariableId variableOf(OccurrenceId occurrence, AttributeId attribute) const;
  /// `$x.a`, `$$.text`.
  std::string describe(const Grammar& grammar, VariableId variable) const;
  /// Whether every instance of `inner` lies within one of `outer`.
  bool encloses(OccurrenceId outer, OccurrenceId inner) const;
};

/// Gives nothing after an error: a name that means nothing, a path that leaves an attribute
/// undefined, or two paths that match the same symbols and disagree. Cycles are not looked for.
/// A definition of an inherited attribute is moved in front of its symbol wherever that keeps the
/// meaning, with the statements that it needs.
std::optional<Equations> readEquations(const Grammar& grammar, Diagnostics& diagnostics);

} // namespace anoa
