// What each `$name` refers to.
#pragma once

#include "anoa/Semantics/Equations.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"

namespace anoa {

/// Calls `visit` on `root` and everything in it, in source order.
void forEachExpr(const Grammar& grammar, ExprId root, llvm::function_ref<void(ExprId)> visit);
/// The same for the body of a rule, or for each of its arcs.
void forEachExpr(const Grammar& grammar, const Rule& rule, llvm::function_ref<void(ExprId)> visit);

/// Fills the occurrences, `occurrenceOf`, `parentOf`, and each rule's left side, with the variables
/// that must be defined.
void findOccurrences(const Grammar& grammar, Equations& equations);

/// A `$name` or `@name` in the block or output `from`.
struct NameUse {
  ExprId from;
  llvm::StringRef name;
  /// Where a message points, and the name alone.
  Span span;
  Span nameSpan;
};

/// The occurrence that the name means; none after reporting why not.
OccurrenceId resolveName(const Grammar& grammar, const Equations& equations, RuleId rule,
                         const NameUse& use, Diagnostics& diagnostics);

/// The attribute `name` of `rule`, synthesized or inherited; none if it has none.
AttributeId attributeNamed(const Grammar& grammar, RuleId rule, llvm::StringRef name);

/// Finds the variable, adding it on first use.
VariableId attributeVariable(const Grammar& grammar, Equations& equations, OccurrenceId occurrence,
                             AttributeId attribute);
VariableId matchVariable(Equations& equations, OccurrenceId occurrence, Variable::Kind kind);

/// Adds "; did you mean 'x'?" and a fix to `error`, if a candidate is close. Says whether one is.
bool suggestSpelling(Message& error, llvm::StringRef name, Span nameSpan,
                     llvm::ArrayRef<std::string> candidates);

} // namespace anoa
