// The result of each step of Semantics as plain text, for people and for tests. Each line ends in
// a newline, and rules with nothing to show are left out.
#pragma once

#include "anoa/Semantics/AttributeClass.h"
#include "anoa/Semantics/AttributedNet.h"
#include "anoa/Semantics/TreePlan.h"

#include <string>

namespace anoa {

/// Each statement, with what it reads and writes, and its traits.
std::string dumpStatements(const Grammar& grammar, const Equations& equations);

/// The automaton of each rule, with the statements on its arcs.
std::string dumpPaths(const Grammar& grammar, const Equations& equations);

/// The class of the grammar, and the dependences of each alternative.
std::string dump(const Grammar& grammar, const AttributeAnalysis& analysis);

/// The machines that evaluate during the parse. A state is shown with its PlanStateId.
std::string dump(const Grammar& grammar, const Equations& equations, const AttributedNet& net);

/// What each sweep and pass over the tree does, or else the tasks.
std::string dump(const Grammar& grammar, const Equations& equations, const TreePlan& plan);

} // namespace anoa
