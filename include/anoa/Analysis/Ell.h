// The ELL(1) test: a net has no left recursion, and at each state the guide sets of the arcs and of
// the exit are disjoint. Also the test for rules that derive themselves.
#pragma once

#include "anoa/Analysis/Guides.h"

namespace anoa {

/// An arc on a rule.
struct Call {
  StateId from;
  RuleId callee;
};

/// Each call is made by the rule that the one before it calls, and the first by that of the last.
using CallCycle = std::vector<Call>;

struct EllConflict {
  enum class Kind {
    /// `tokens` select both the arc on `first` and that on `second`, or else the exit of `state`.
    Guide,
    /// The rules of `cycle` call each other before any of them reads a token.
    LeftRecursion,
    /// Only from planDescent. After `state` has called the left-recursive rule `first`, `tokens`
    /// may either continue that rule or follow it.
    Loop
  };

  Kind kind = Kind::Guide;
  StateId state;
  TokenSet tokens;
  Symbol first;
  std::optional<Symbol> second;
  CallCycle cycle;
};

/// L in 0 -A-> L, if the rule A begins with itself and then reads something. Otherwise none.
StateId findLoopState(const Net& net, const Guides& guides, RuleId rule);

enum class DirectRecursion { IsConflict, IsLoop };

/// Empty if the net is ELL(1). The overlaps that left recursion itself causes are left out.
std::vector<EllConflict> findEllConflicts(const Net& net, const Guides& guides,
                                          DirectRecursion direct = DirectRecursion::IsConflict);

/// A shortest cycle for each group of rules that call one another before they read a token.
std::vector<CallCycle> findLeftRecursion(const Net& net, const Guides& guides);

/// A shortest cycle for each group of rules that derive one another with nothing around them, as
/// in `S : S | 'a'`. Such a grammar is ambiguous, yet its pilot may have no conflict.
std::vector<CallCycle> findCircularDerivations(const Net& net, const Guides& guides);

} // namespace anoa
