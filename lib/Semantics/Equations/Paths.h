// From a rule's flow graph to its paths: what is defined where, and the copies that are implied.
#pragma once

#include "FlowGraph.h"

namespace anoa {

/// Fills the rule's RulePaths, but for `twins`. Returns false after an error.
bool buildPaths(const Grammar& grammar, RuleId rule, const FlowGraph& graph, Equations& equations,
                Diagnostics& diagnostics);

/// Fills `twins`, and reports two paths that match the same symbols and disagree.
bool checkAgreement(const Grammar& grammar, RuleId rule, Equations& equations,
                    Diagnostics& diagnostics);

/// Whether two lists of steps do the same to variables of the same names.
bool stepsAgree(const Grammar& grammar, const Equations& equations, llvm::ArrayRef<PathStep> first,
                llvm::ArrayRef<PathStep> second);

/// Reports that `symbols` can be matched in two ways, one of which has the statement at `where`.
void reportDisagreement(const Grammar& grammar, RuleId rule, llvm::ArrayRef<ExprId> symbols,
                        Span where, Diagnostics& diagnostics);

/// Where two lists of steps first differ.
Span firstDifference(const Grammar& grammar, const Equations& equations,
                     llvm::ArrayRef<PathStep> first, llvm::ArrayRef<PathStep> second);

/// `'(' expr ')'`, or `%empty`.
std::string describePath(const Grammar& grammar, llvm::ArrayRef<ExprId> symbols);

} // namespace anoa
