// The messages that explain a cycle of dependences.
#pragma once

#include "CycleSearch.h"

namespace anoa {

/// The error for a cycle under VisitModel::Exact.
Diagnostic explainCircularity(const Grammar& grammar, const Equations& equations,
                              const CycleSearch& search);

/// The dependence that is to blame for a cycle under another model, in a grammar that is not
/// circular.
Note explainVisitOrder(const Grammar& grammar, const Equations& equations,
                       const CycleSearch& search, VisitModel model);

/// Why a grammar with inherited attributes is not S.
Note explainInheritance(const Grammar& grammar, const Equations& equations);

} // namespace anoa
