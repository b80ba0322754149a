// How much opaque code can run in the order written.
//
//   S : a b { $a.in = f($b.out); } ;
//
// If `a` and `b` have opaque code too, not all of it can. The effects come first, then the
// statements that use one variable, and then as many of the rest as the dependences allow.
#pragma once

#include "../../Classes/CycleSearch.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa {

using RuleLinks = IdVector<RuleId, std::vector<RuleId>>;

/// The rules of `work`, and all that links lead to from them.
IdSet<RuleId> rulesLinkedTo(std::vector<RuleId> work, const RuleLinks& links);

InputOrder orderOfAllOpaque(const Equations& equations, const RuleLinks& parents);

using OrderTest = llvm::function_ref<bool(const InputOrder&, SearchDepth)>;

struct InputOrders {
  /// Of the effects, and the statements that visibly share something.
  InputOrder essential;
  /// That, with all that can be added.
  InputOrder largest;
};

/// Orders that pass the test. Warns of each variable whose users are not all in them.
InputOrders chooseInputOrders(const Grammar& grammar, const Equations& equations,
                              const RuleLinks& parents, const RuleLinks& children,
                              OrderTest isPossible, Diagnostics& diagnostics);

} // namespace anoa
