// What a statement holds beside plain C++: references to symbols, calls that report, and the
// locals of other statements.
//
//   check($$.v < $n.as<int>(), @n, "too small");
//
// has one report and three references. They name two variables: $$.v, and the text of n.
#pragma once

#include "StatementTokens.h"
#include "Surroundings.h"
#include "anoa/Semantics/Equations.h"

namespace anoa {

/// The tokens [begin, end).
struct Reference {
  /// `$x.a`, `$x.text`, `$x.as<T>()`, `@x`, and the `@x` of `@x.line` or `@x.column`. Each of
  /// them is an Attribute if `x` is in an option or loop, with all its tokens.
  enum class Kind { Attribute, Text, Number, Span, Place };

  Kind kind = Kind::Attribute;
  size_t begin = 0;
  size_t end = 0;
  /// An index into Mentions::variables, which is also the index of the statement's access.
  unsigned access = 0;
  /// The T of a Number.
  std::string numberType;
};

struct ReportCall {
  enum class Kind { Check, Require, Warning };

  Kind kind = Kind::Check;
  /// The tokens of its name, of the comma after its condition if it has one, and of its `)`.
  size_t name = 0;
  size_t comma = 0;
  size_t close = 0;
  /// If the call has no `@x`: the access that says where its message points.
  std::optional<unsigned> defaultLocation;
};

struct LocalUse {
  VisibleLocal local;
  /// Means nothing for a constant or an alias.
  unsigned access = 0;
  /// The tokens that name it.
  std::vector<size_t> mentions;
};

/// Each list is in the order of the text.
struct Mentions {
  /// Distinct, and at most MostAccesses.
  std::vector<VariableId> variables;
  std::vector<Reference> references;
  std::vector<ReportCall> reports;
  /// In the order of their declarations.
  std::vector<LocalUse> locals;
  /// If the statement declares shared locals: the access of each declarator.
  std::vector<unsigned> declared;

  /// Whether the token names a local, shared or not, or a report.
  bool isLocal(const StatementTokens& tokens, size_t index) const;
  /// The shared local that the token names, or null.
  const VisibleLocal* localAt(size_t index) const;
  /// The references that start among the tokens [begin, end).
  llvm::ArrayRef<Reference> referencesIn(size_t begin, size_t end) const;
};

/// Whether a `check`, `require` or `warning` stands where a statement can begin.
bool startsReport(const StatementTokens& tokens, size_t index);

/// Adds the variables that are new to `equations`. `declared` are those of the statement's
/// declarators. Gives nothing after an error.
std::optional<Mentions> findMentions(const Grammar& grammar, const Surroundings& surroundings,
                                     RuleId rule, ExprId block, const StatementTokens& tokens,
                                     llvm::ArrayRef<VisibleLocal> visible,
                                     llvm::ArrayRef<VariableId> declared, Equations& equations,
                                     Diagnostics& diagnostics);

} // namespace anoa
