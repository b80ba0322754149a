// Prints the evaluator that runs the equations over a finished syntax tree.
#pragma once

#include "../EquationWriter.h"
#include "anoa/Plan/Evaluation/TreeEvaluation.h"

namespace anoa {

/// The runtime header that the evaluator's text needs, as `#include "anoa/..."` names it.
constexpr llvm::StringLiteral TreeEvaluatorHeader = "rt/evaluate/evaluate.h";

/// Writes, for each entry rule R,
///
///   bool evaluate_R(const anoa::Tree& tree, std::string_view text, Equations& equations,
///                   T& inherited..., anoa::rt::Slot<values of R>& result);
///
/// which is false if a statement stopped the evaluation. The text goes after `struct Equations`.
/// With `decorate` there is a last parameter `std::string& decorated`, which receives the tree
/// with its attribute values.
void writeTreeEvaluator(CodeWriter& out, const Grammar& grammar, const Equations& equations,
                        const TreeEvaluation& plan, const Names& names,
                        EquationWriter& equationWriter, bool decorate);

} // namespace anoa
