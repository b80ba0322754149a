// The subset construction on a rule's schedule, in step with its machine in the refined net. A
// state is a set of threads, each an arc of the schedule with its pending events. Where all threads
// have the same events pending, a marker can run them.
#pragma once

#include "Schedule.h"

#include <set>

namespace anoa {

/// Where a marker stands: at a state of the refined net, before a symbol or else before whatever
/// comes next.
using MarkerSite = std::pair<StateId, std::optional<Symbol>>;

struct MachineInput {
  const Grammar& grammar;
  const SyntaxAnalysis& syntax;
  /// Null if nothing is evaluated.
  const Equations* equations;
  bool isDescent;
  /// Where a marker would add a conflict.
  std::set<MarkerSite> banned;
  /// Where that conflict would be left to lookahead, which is worth it only for an event that
  /// cannot wait.
  std::set<MarkerSite> costly;
};

/// Adds the states and actions of `rule`, or gives the equation that needs a tree. `schedule` is
/// empty if the rule has nothing to evaluate.
std::optional<Note> addMachine(const MachineInput& input, RuleId rule, const Schedule& schedule,
                               AttributedNet& machines);

/// Works out which reads can move their value, drops the binds that nothing reads, and marks the
/// registers that outlive a marker.
void findLastReads(const MachineInput& input, AttributedNet& machines);

} // namespace anoa
