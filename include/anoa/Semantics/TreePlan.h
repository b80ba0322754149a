// How to evaluate the equations on a finished tree.
//
// A sweep visits each node once. Within a node it goes over the children from left to right, as
// many times as the sibling graph needs, and each statement and each child has one of those passes:
//
//   S : List '*' Factor { $List.factor = $Factor.total; $$.total = $List.total; } ;
//
// visits Factor and defines $List.factor in pass 0, then visits List and defines $$.total in
// pass 1. Where one sweep will not do, the attributes are divided among several. Where no division
// will, the order is worked out for each tree from its Dependences.
#pragma once

#include "anoa/Semantics/Operations.h"

#include <map>

namespace anoa {

/// A switch on the symbol of one child. One or more in a row choose the arc that leaves a state.
struct ChildSwitch {
  struct Case {
    /// The end token if there are no more children.
    Symbol symbol;
    /// Whether `next` is an arc of the state being left, or else the switch on the next child.
    bool decides = false;
    uint32_t next = 0;
  };
  std::vector<Case> cases;
};

/// The sweep, counted from 0, that each thing belongs to.
struct Partition {
  unsigned sweeps = 1;
  IdVector<StatementId, unsigned> ofStatement;
  /// All writes of a variable are in one sweep, in which it also passes between parent and child.
  IdVector<VariableId, unsigned> ofVariable;
  IdVector<RuleId, std::map<AttributeId, unsigned>> ofAttribute;
  /// For a variable of a child: the last sweep in which the child, or one below it, may read it.
  IdVector<VariableId, unsigned> lastUseByChild;
};

struct Sweep {
  IdVector<StatementId, unsigned> passOfStatement;
  IdVector<OccurrenceId, unsigned> passOfVisit;
  /// The rules that have something to do in this sweep, or have descendants that do.
  IdSet<RuleId> visited;
};

struct SweepPlan {
  Partition partition;
  std::vector<Sweep> sweeps;
  /// Of each rule. The choice at state i starts with switch i.
  IdVector<RuleId, std::vector<ChildSwitch>> switches;

  /// The sweeps that visit a rule. If there are several, its nodes keep their values in between.
  llvm::SmallVector<unsigned, 2> sweepsOf(RuleId rule) const;
};

struct TreePlan {
  /// With moves, sharing and guards decided.
  Operations operations;
  /// The attributes whose readers some statement waits for, as it moves or changes the value.
  IdSet<AttributeId> watched;
  /// The entry rules, and those below them that have anything to evaluate.
  IdSet<RuleId> visited;
  /// For each rule, those that have it as a child.
  IdVector<RuleId, std::vector<RuleId>> parents;
  /// All the opaque statements, unless dependences rule that out.
  InputOrder order;
  /// Exactly one of these two is there.
  std::optional<SweepPlan> sweep;
  std::optional<Note> whyNoSweeps;
};

/// The grammar must not be circular. Warns of statements that may disturb each other, and that no
/// plan can run in the order written.
TreePlan scheduleOverTree(const Grammar& grammar, const Equations& equations,
                          Diagnostics& diagnostics);

} // namespace anoa
