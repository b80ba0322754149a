// What the two tree evaluators have in common.
#pragma once

#include "../EquationWriter.h"
#include "anoa/Plan/Evaluation/TreeEvaluation.h"

#include <set>

namespace anoa {

struct EvaluatorText {
  const Grammar& grammar;
  const Equations& equations;
  const TreePlan& plan;
  const Names& names;
  EquationWriter& equationWriter;
  bool decorate;
  /// Collects those that nodeSymbol has named.
  std::set<Symbol>& namedSymbols;

  /// The call of a statement's function.
  std::string call(const StatementUse& use, llvm::ArrayRef<std::string> arguments) const;
  /// `value` as the argument that moves it.
  std::string taken(AttributeId attribute, llvm::StringRef value) const;
  /// The statement that adds a value to `decorations`.
  std::string decoration(AttributeId attribute, llvm::StringRef node, llvm::StringRef value) const;
  /// The enumerator for a symbol as a TreeNode has it: `leaf_NUM` or `node_expr`.
  std::string nodeSymbol(Symbol symbol) const;

  /// Opens `evaluate_R`, whose inherited attribute `a` is called `inherited_a`.
  void openEntry(CodeWriter& out, RuleId rule) const;
  /// Closes it, given each synthesized attribute.
  void closeEntry(CodeWriter& out, RuleId rule, llvm::ArrayRef<std::string> results) const;
};

void writeSweepEvaluator(CodeWriter& out, const EvaluatorText& text, const SweepCode& code);
void writeTaskEvaluator(CodeWriter& out, const EvaluatorText& text, const TaskCode& code);

} // namespace anoa
