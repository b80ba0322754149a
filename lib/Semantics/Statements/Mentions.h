// What a statement holds beside plain C++: references to symbols, and calls that report.
//
//   check($$.v < $n.as<int>(), @n, "too small");
//
// has one report and three references. They name two variables: $$.v, and the text of n.
#pragma once

#include "StatementTokens.h"
#include "anoa/Semantics/Equations.h"

namespace anoa {

/// The tokens [begin, end).
struct Reference {
  /// `$x.a`, `$x.text`, `$x.as<T>()` and `@x`.
  enum class Kind { Attribute, Text, Number, Span };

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

/// Each list is in the order of the text.
struct Mentions {
  /// Distinct, and at most MostAccesses.
  std::vector<VariableId> variables;
  std::vector<Reference> references;
  std::vector<ReportCall> reports;

  /// The references that start among the tokens [begin, end).
  llvm::ArrayRef<Reference> referencesIn(size_t begin, size_t end) const;
};

/// Whether a `check`, `require` or `warning` stands where a statement can begin.
bool startsReport(const StatementTokens& tokens, size_t index);

/// Adds the variables that are new to `equations`. Gives nothing after an error.
std::optional<Mentions> findMentions(const Grammar& grammar, RuleId rule, ExprId block,
                                     const StatementTokens& tokens, Equations& equations,
                                     Diagnostics& diagnostics);

} // namespace anoa
