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
#include "anoa/Support/IdSet.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"

#include <cassert>

namespace anoa {

using OccurrenceId = Id<struct OccurrenceTag>;
using VariableId = Id<struct VariableTag>;
using StatementId = Id<struct StatementTag>;

/// The values of symbols in options and loops, as a block outside those sees them.
struct Collection {
  /// What it takes of each symbol.
  enum class Part { Attribute, Text, Number, Span, Line, Column };

  Part part = Part::Attribute;
  /// Or else it is an optional.
  bool isVector = false;
  /// The T of `as<T>()`.
  std::string numberType;
  /// The attribute is a reference, so the elements are pointers.
  bool holdsAddresses = false;
  /// The variable that it reads, of each occurrence among its symbols.
  llvm::SmallVector<VariableId, 1> sources;
  /// Its first mention.
  Span span;
};

/// What `$name` means: a rule's left side, one symbol of its right side, one symbol from each
/// alternative of a choice, or a collection. An occurrence inside a loop has a new instance in each
/// round.
struct Occurrence {
  RuleId rule;
  std::string name;
  /// Symbol expressions; none for the left side.
  llvm::SmallVector<ExprId, 1> symbols;
  /// The expression that one instance lives as long as; none for the left side.
  ExprId scope;
  /// Those that statements use, and all that must be defined.
  llvm::SmallVector<VariableId, 2> variables;
  /// A collection has one variable and no arc: each of its symbols has an occurrence of its own. An
  /// instance begins where that variable is defined.
  std::optional<Collection> collection;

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
    /// Does not leave the rule: its own copy of an inherited attribute that it updates, or a C++
    /// local that several statements share.
    Local,
    /// That of a collection, which implied statements define and fill.
    Collected,
    /// The text that the occurrence matches, as a std::string_view into the input.
    Match,
    /// The left side's match as far as it is known: where a message without `@x` points.
    MatchSoFar
  };

  Kind kind = Kind::Given;
  OccurrenceId occurrence;
  /// None for a match.
  AttributeId attribute;
  /// Of a C++ local: the statement that declares it, and how many that declares before it.
  StatementId declarer;
  unsigned position = 0;
  /// Some code may change it unseen, or keep its address. Whatever uses it is then opaque.
  bool isExposed = false;

  bool isCppLocal() const { return static_cast<bool>(declarer); }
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
  /// With isConditional: it is assigned on every branch, before any read.
  bool isCertain = false;
  /// The statement's last mention of it may move it, if no later read needs it.
  bool isMovable = false;
  /// Nothing shows that the statement leaves it as it is, as in `f($x.v)`.
  bool mayChange = false;
  /// Nothing shows that the statement does not keep its address.
  bool mayEscape = false;
  /// The statement visibly takes its address, as in `&$x.v` or `$x.v.begin()`.
  bool lends = false;
  /// It is assigned the address of something that a scanner action uses.
  bool holdsScannerState = false;
  /// It reads a collection before the last of its symbols, and so waits for the final value.
  bool isEarly = false;

  /// Whether it starts from an implied copy, where there is one.
  bool updates() const { return writes && (reads || (isConditional && !isCertain)); }
  /// Whether a value that the variable already has matters to the result.
  bool usesOldValue() const { return reads || isConditional; }
};

/// A piece of a statement's C++.
struct Fragment {
  enum class Kind {
    Code,
    /// The variable of an access.
    Value,
    /// The same, where a last read moves it.
    LastValue,
    /// The same, where something may still need the value. It moves only if it cannot be copied.
    SparedValue,
    /// These two enclose the right side of an unconditional `$x.a = ...`.
    AssignBegin,
    AssignEnd,
    /// The type of an access.
    Type,
    /// The function of the statement that declares the C++ local of an access.
    Declarer,
    /// The statement's MoveTest number `access`.
    Test
  };
  /// How the right side of an assignment becomes the value.
  enum class Form {
    /// By a conversion if there is one, and else by the type's own `=`.
    Any,
    /// By a conversion, as for a number, a pointer or a reference.
    Cast,
    /// It is a list in braces.
    List,
    /// An implied copy that only a conditional write calls for. If the type cannot be copied, the
    /// write starts from a default value.
    CopyIfAble
  };

  Kind kind = Kind::Code;
  unsigned access = 0;
  /// For a last read: the name of its MoveTest, if it has one.
  std::string text;
  Form form = Form::Any;
  /// The right side of this assignment reads its target.
  bool readsTarget = false;

  bool isValue() const {
    return kind == Kind::Value || kind == Kind::LastValue || kind == Kind::SparedValue;
  }
};

/// Lets the C++ compiler find which last reads of an expression can be rvalues.
struct MoveTest {
  std::string name;
  /// On one line.
  std::vector<Fragment> expression;
  /// Whether a read may need to be an lvalue. Otherwise only `calls` is tested.
  bool isTried = false;
  /// Names that it calls, and that may be macros. If one is, its reads are spared.
  std::vector<std::string> calls;
  /// Where the code after the test stands in the source.
  size_t offset = 0;
};

/// What a statement does beside its accesses. This limits how it may be reordered.
struct Traits {
  /// Runs once, in the order of the input.
  bool isEffect = false;
  /// Adds to the translation, in the order of the input.
  bool isOutput = false;
  /// Holds a `check`, `require` or `warning`.
  bool reports = false;
  /// Holds a `require`, a `throw` or an `assert`, and so runs before what follows it in its block,
  /// unless it reads that.
  bool guards = false;
  /// Can stop the evaluation: a `require` or an `as<T>()`.
  bool mayStop = false;
  /// Nothing proves that it touches only its accesses. Opaque code runs in the order written.
  bool isOpaque = false;
  /// Is anything but a copy, and so could fail where a `require` has not run.
  bool computes = false;
  /// May share state with a scanner action, so it runs before the next token is scanned.
  bool feedsScanner = false;
  /// Visibly reaches state that it may change, and that a scanner action reads.
  bool steersScanner = false;
  /// An effect that may do so through code that the spec does not show.
  bool maySteerUnseen = false;
  /// A scanner action has one of its names, be that only a constant.
  bool namesScannerState = false;

  /// Both it and a scanner action name a variable that one of them may change.
  bool visiblyFeedsScanner() const { return feedsScanner && namesScannerState; }

  Traits& operator|=(const Traits& other);
  friend bool operator==(const Traits&, const Traits&) = default;
};

/// A C++ variable from outside the rule that a statement names.
struct NamedVariable {
  std::string name;
  bool mayChange = false;
  /// The name stands in the statement itself, and not only in a function that it calls.
  bool isDirect = false;
};

/// The unit of scheduling: one C++ statement, several that share a local, an output, a copy, the
/// end of a local's life, or a step in filling a collection.
struct Statement {
  RuleId rule;
  /// The Block that it stands in; none for an output or an implied copy.
  ExprId block;
  Span span;
  bool isImplied = false;
  /// Exactly `accesses[0] = accesses[1]`, between attributes of one type. A plan may share the
  /// value instead of copying it.
  bool isCopy = false;
  /// It destroys the C++ local of its one access.
  bool endsLocal = false;
  /// It defines the collection of its one access, as empty.
  bool startsCollection = false;
  /// It adds its second access to the collection that is its first.
  bool addsToCollection = false;
  /// It declares the C++ locals that it writes.
  bool declaresLocals = false;
  /// A macro in it may return before a definition.
  bool mayReturnUnseen = false;
  /// A second copy of its code would not do the same: it has a `static`, say.
  bool hasIdentity = false;
  Traits traits;
  std::vector<NamedVariable> named;
  /// One for each variable, at most MostAccesses.
  llvm::SmallVector<Access, 4> accesses;
  /// Declarations of shared locals, and of what a lambda captures. Each is in a scope inside the
  /// one before.
  std::vector<std::vector<Fragment>> prelude;
  /// The C++ to generate.
  std::vector<Fragment> fragments;
  std::vector<MoveTest> tests;
  /// As the user wrote it, without comments. The text of each Value is its spelling, like `$x.a`.
  std::vector<Fragment> written;
  /// Equal for statements that do the same to their accesses, whatever those are called.
  std::string shape;

  bool collects() const { return startsCollection || addsToCollection; }
  /// Its access to the variable, or null.
  const Access* accessTo(VariableId variable) const;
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
  /// Reads with no write before them on the path, and early ones of a collection. They see the
  /// variable's final value. Every other read sees the latest write, or the given value.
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
  /// Those of the grammar, and then those of collections and of C++ locals that statements share.
  IdVector<AttributeId, Attribute> attributes;
  /// Those that are a pointer or a number, which is as cheap to copy as to move or to share.
  IdSet<AttributeId> scalars;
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
  /// Some statement has `@x.line` or `@x.column`.
  bool usesLines = false;

  /// None if nothing uses it. A Local is never the answer.
  VariableId variableOf(OccurrenceId occurrence, AttributeId attribute) const;
  /// `$x.a`, `$$.text`, the name of a C++ local, or for a collection `$x*.a` or `$x?.a`.
  std::string describe(const Grammar& grammar, VariableId variable) const;
  /// Null unless the variable is Collected.
  const Collection* collectionOf(VariableId variable) const {
    const std::optional<Collection>& found = occurrences[variables[variable].occurrence].collection;
    return found ? &*found : nullptr;
  }
  /// Whether every instance of `inner` lies within one of `outer`.
  bool encloses(OccurrenceId outer, OccurrenceId inner) const;
};

/// Works out `traitsWithin` and `traits` from those of the statements.
void spreadTraits(const Grammar& grammar, Equations& equations);

/// The same statements, with only the effects and those that visibly feed the scanner in order.
/// With `keepsVariables`, also those that use a variable from outside.
Equations withLooserOrder(const Grammar& grammar, Equations equations, bool keepsVariables);

/// Gives nothing after an error: a name that means nothing, a path that leaves an attribute
/// undefined, or two paths that match the same symbols and disagree. Cycles are not looked for.
/// Where a dependence forces a statement out of the order written, it is moved here, once for all
/// plans, with a warning if it passes one that may touch the same variable.
std::optional<Equations> readEquations(const Grammar& grammar, Diagnostics& diagnostics);

} // namespace anoa
