// What each `$name` refers to.
#pragma once

#include "anoa/Semantics/Equations.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"

namespace anoa {

/// Calls `visit` on `root` and everything in it, in source order.
void forEachExpr(const Grammar& grammar, ExprId root, llvm::function_ref<void(ExprId)> visit);

/// Fills the occurrences, `occurrenceOf`, `parentOf`, and each rule's left side, with the variables
/// that must be defined.
void findOccurrences(const Grammar& grammar, Equations& equations);

/// The occurrence that `name` means in the block or output `from`; none after reporting why not.
OccurrenceId resolveName(const Grammar& grammar, const Equations& equations, RuleId rule,
                         ExprId from, llvm::StringRef name, Span span, Diagnostics& diagnostics);

/// The attribute `name` of `rule`, synthesized or inherited; none if it has none.
AttributeId attributeNamed(const Grammar& grammar, RuleId rule, llvm::StringRef name);

/// Finds the variable, adding it on first use.
VariableId attributeVariable(const Grammar& grammar, Equations& equations, OccurrenceId occurrence,
                             AttributeId attribute);
VariableId matchVariable(Equations& equations, OccurrenceId occurrence, Variable::Kind kind);

/// "; did you mean 'x'?", or nothing.
std::string suggestion(llvm::StringRef name, llvm::ArrayRef<std::string> candidates);

} // namespace anoa
