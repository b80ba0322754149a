// A rule's paths with each statement put off until what it reads is there.
#pragma once

#include "Registers.h"

namespace anoa {

struct ScheduledArc {
  /// In an order in which they can run. A Pass is last.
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

OrObstacle<Schedule> scheduleRule(const Grammar& grammar, const Equations& equations,
                                  const RegisterMap& registers, const AttributedNet& machines,
                                  RuleId rule);

/// Whether a user could tell if what has the traits `earlier` ran after what has `later`.
bool isOrdered(const Traits& earlier, const Traits& later);

} // namespace anoa
