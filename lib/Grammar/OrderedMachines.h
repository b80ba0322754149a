// The machines of a grammar under `%lookahead`, whose states know the order of their paths.
//
//   S : 'a' B | 'a' C ;      the state after 'a' has two dots:  'a' • B,  and then  'a' • C
//
// The subset construction keeps each subset in the order in which a backtracking parser would try
// its members, as a leftmost-first regular expression matcher does. Dots with the same future are
// merged beforehand, so the machines stay close to minimal.
#pragma once

#include "anoa/Grammar/Net.h"

namespace anoa {

class OrderedMachines {
public:
  OrderedMachines(const Grammar& grammar, Net& net);

  /// Adds the states and dots of `rule`. Gives the work that it took, counted in states, or nothing
  /// if the machine is too large.
  std::optional<size_t> add(RuleId rule);
  /// Levels order the steps of one rule, and so not those of a group. Reports where they would have
  /// to.
  void checkOperators(Diagnostics& diagnostics) const;
  /// Once all rules are there: ranks the first steps within each group of left-recursive rules.
  void rankFirstSteps();

private:
  const Grammar& grammar;
  Net& net;
  /// Rules that can begin with one another have the same number.
  std::vector<uint32_t> groups;
};

} // namespace anoa
