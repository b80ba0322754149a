// A rule's paths, with each statement put off until what it reads is there.
//
//   S : { $$.v = $a.v + $b.v; } a=A b=B { $b.depth = $a.v; } ;
//
//   paths      0 --[$$.v = ...] a--> 1    1 --[$b.depth = ...] b--> 2          2 --> exit
//   schedule   0 --a, Bind--> 1           1 --[$b.depth = ...] Pass, b, Restore, Bind--> 2
//              2 --[$$.v = ...]--> exit
//
// The first statement reads symbols that are yet to come, so it waits in a WaitList until the last
// arc. A state of the schedule is a state of the paths together with such a list. Variables become
// registers here, and each symbol gets the events that hand values to it and take them from it.
//
// There is no schedule if a statement would have to wait beyond a symbol that needs it, or for more
// than one round of a loop. The equations then need a tree.
#pragma once

#include "Registers.h"

namespace anoa {

struct ScheduledArc {
  /// Those before the symbol, in an order in which they can run. A Pass is last.
  std::vector<Event> events;
  /// None at the end of the rule.
  std::optional<Symbol> symbol;
  Span span;
  /// As in PlanArc.
  std::vector<RegisterId> inherited;
  /// A Restore and a Bind, where they are needed.
  std::vector<Event> afterwards;
  uint32_t target = 0;
};

/// Nondeterministic, like the paths. State 0 is initial, and each state lists its arcs.
struct Schedule {
  std::vector<ScheduledArc> arcs;
  std::vector<std::vector<uint32_t>> states;
};

/// Of `machines`, only the registers need to be there.
OrObstacle<Schedule> scheduleRule(const Grammar& grammar, const Equations& equations,
                                  const RegisterMap& registers, const AttributedNet& machines,
                                  RuleId rule);

} // namespace anoa
