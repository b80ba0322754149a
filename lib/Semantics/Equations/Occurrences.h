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

bool isWithin(const Equations& equations, ExprId inner, ExprId outer);
inline bool isLoop(const Expr& expr) {
  return expr.kind == Expr::Kind::Separated || (expr.kind == Expr::Kind::Repeat && expr.max > 1);
}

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

/// The symbols of one name in the options, loops and choices of the sequence `scope`.
struct HiddenSymbols {
  ExprId scope;
  llvm::SmallVector<ExprId, 1> symbols;
  /// More than one of them may match in one match of the sequence.
  bool mayBeSeveral = false;
};

/// Those of the innermost sequence around the use that has any. Nothing if the name is visible.
std::optional<HiddenSymbols> findHiddenSymbols(const Grammar& grammar, const Equations& equations,
                                               const NameUse& use);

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
